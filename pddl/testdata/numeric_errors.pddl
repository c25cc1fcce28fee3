; Mistakes with numbers. The format is that of errors.pddl.
(define (domain conditions) (:types van) (:constants red - van) (:predicates (full ?v)) (:functions (fuel ?v) (x))
  (:action a :parameters (?v) :precondition (and
    (>= (fuel ?v))                  ; ### ">=" takes 2 arguments, not 1: \(>= EXPRESSION EXPRESSION\)
    (< 0 (x) 5)                     ; ### "<" takes 2 arguments, not 3
    (> (fuel) 1)                    ; ### function "fuel" takes 1 argument, not 0
    (> (x ?v) 1)                    ; ### function "x" takes 0 arguments, not 1
    (> (fuel ?v 1))                 ; ### ">" takes 2 arguments, not 1
    ((fuel ?v) >= 1)                ; ### the operator comes first in its list: "\(>= A B\)"
    (x < 1)                         ; ### the operator comes first in its list: "\(< A B\)"
    (fuel ?v > 1)                   ; ### the operator comes first in its list: "\(> A B\)"
    ((x) == 1)                      ; ### the operator comes first in its list; did you mean "="
    <=                              ; ### the operator comes first in its list: "\(<= A B\)"
    (>= fuel ?v 1)                  ; ### function "fuel" stands in brackets with its arguments: "\(fuel \.\.\.\)"
    (= fuel ?v (x))                 ; ### function "fuel" stands in brackets
    (>= fuel(?v) 1)                 ; ### function "fuel" stands in brackets
    (> (full ?v) 0)                 ; ### "full" is a predicate, so it is true or false and has no number
    (fuel ?v)                       ; ### "fuel" is a function, so it has a number .* "\(> \(fuel \.\.\.\) 0\)"
    (+ (x) 1)                       ; ### "\+" calculates a number; a condition compares it
    (assign (x) 1)                  ; ### "assign" belongs in an effect
    (>=x 1))))                      ; ### ">=x" is read as one word; a space must follow ">="
---
(define (domain relations) (:predicates (p)) (:functions (x))
  (:action a :precondition (and
    (=> (x) 1)                      ; ### "=>" is neither a predicate nor a word of PDDL; did you mean ">="
    (=> (p) (> (x) 1))              ; ### did you mean "imply"
    (=< (x) 1)                      ; ### did you mean "<="
    (≥ (x) 1)                       ; ### did you mean ">="
    (gt (x) 1)                      ; ### did you mean ">"
    (== (x) 1)                      ; ### did you mean "="
    (!= (x) 1)                      ; ### did you mean "\(not \(= A B\)\)"
    (<> (x) 1))))                   ; ### did you mean "\(not \(= A B\)\)"
---
(define (domain expressions) (:types van) (:constants red - van) (:predicates (p)) (:functions (fuel ?v) (x))
  (:action a :parameters (?v) :precondition (> 0 (+
    (-5)                            ; ### a number stands without brackets: -5
    ((x))                           ; ### one pair of brackets too many
    ((x) * 2)                       ; ### the operator comes first in its list: "\(\* A B\)"
    (x - 1)                         ; ### the operator comes first in its list: "\(- A B\)"
    (fuel ?v - van)                 ; ### a type belongs where a variable is declared
    (* 2 fuel ?v)                   ; ### function "fuel" stands in brackets
    (+1 (x))                        ; ### "\+1" is read as one word; a space must follow "\+"
    -x                              ; ### did you mean "\(- \(x\)\)"
    (/ (x))                         ; ### "/" takes 2 arguments, not 1
    1/3                             ; ### found "1/3"; did you mean "\(/ 1 3\)"
    1,5                             ; ### found "1,5"; a number has a point for its decimals
    5kg                             ; ### no unit
    (feul ?v)                       ; ### unknown function "feul"; did you mean "fuel"
    fule                            ; ### unknown function "fule"; did you mean "fuel"
    ?v                              ; ### variable "\?v" stands for an object, not for a number
    red                             ; ### "red" is an object, and has no number
    (fuel (x))                      ; ### an argument must be an object
    (if (p) 1 2)                    ; ### put each update under a "when"
    (total-time)))))                ; ### only the metric can read total-time
---
(define (domain effects) (:predicates (full ?v)) (:functions (fuel ?v) (x))
  (:action a :parameters (?v) :effect (and
    (increse (x) 1)                 ; ### did you mean "increase"
    (decrese (x) 1)                 ; ### did you mean "decrease"
    (scaleup (x) 2)                 ; ### did you mean "scale-up"
    (set (x) 1)                     ; ### did you mean "assign"
    (-= (x) 1)                      ; ### did you mean "decrease"
    ((x) = 1)                       ; ### the operator comes first in its list; did you mean "assign"
    (x += 1)                        ; ### the operator comes first in its list; did you mean "increase"
    (= (x) 1)                       ; ### "=" compares; to give a function a value, write "assign"
    (>= (x) 1)                      ; ### a comparison cannot be an effect
    (- (x) 1)                       ; ### "-" calculates a number; .* "assign"
    (fuel ?v 1)                     ; ### "fuel" is a function
    (increase (x))                  ; ### "increase" takes 2 arguments, not 1: \(increase \(FUNCTION \.\.\.\) EXPRESSION\)
    (decrease fuel ?v 1)            ; ### function "fuel" stands in brackets
    (assign (x) (x) + 1)            ; ### the operator comes first
    (increase 1 (x))                ; ### expected the function that changes, found "1"
    (increase (full ?v) 1)          ; ### "full" is a predicate
    (not (increase (x) 1)))))       ; ### an effect updates a function without "not"
---
(define (domain declarations)
  (:functions (a) - int             ; ### one type for whole numbers and decimals, and it is not "int"; did you mean "number"
              (b) - float           ; ### did you mean "number"
              (c) - numbr           ; ### did you mean "number"
              (d) - boolean         ; ### belongs under :predicates
              (+ ?x)                ; ### "\+" is a word of PDDL
              e))                   ; ### expected a function such as
---
(define (domain values) (:predicates (full ?v)) (:functions (fuel ?v) (x)))
(define (problem p) (:objects red) (:goal (and)) (:init
  (= (fuel red) 4)
  (= (fuel red) 5)                  ; ### gives \(fuel red\) a second value: it is 4 on line 3; keep one
  (= (x) (* 2 3))                   ; ### an initial value is a number .* cannot be calculated; write the result
  (= (x) (fuel red))                ; ### cannot be calculated
  (= (x) 1/3)                       ; ### in smaller units
  (= (x) (-5))                      ; ### a number stands without brackets: -5
  (= (x) −5)                        ; ### a plain "-"
  (= (x) 1,000)                     ; ### no unit or separator
  (= (x) many)                      ; ### expected a number
  (= 5 (x))                         ; ### the function comes before its value
  (= (x))                           ; ### "=" takes 2 arguments, not 1
  (= fuel red 4)                    ; ### function "fuel" stands in brackets
  (= (red fuel) 4)                  ; ### "red" is an object
  (= (full red) 1)                  ; ### "full" is a predicate
  ((x) = 5)                         ; ### the operator comes first
  (fuel red 4)                      ; ### "fuel" is a function.* in :init by "\(= \(fuel \.\.\.\) 0\)"
  (> (x) 0)                         ; ### ">" cannot stand here; .* :init gives it a value by
  (assign (x) 0)))                  ; ### "assign" cannot stand here
---
(define (domain budget) (:action a :precondition (< (total-cost) 9)))
(define (problem p) (:init (= (total-cost) 0)
                           (= (total-cost) 5)) (:goal (and)))  ; ### gives \(total-cost\) a second value: it is 0 on line 2
---
(define (domain d) (:functions (spent)) (:action a :effect (increase (spent) 1)))
(define (problem p) (:goal (and))
  (:metric minimize (spent)))       ; ### undefined in the initial state: \(spent\) has no value; .* :init must give it a start
---
(define (domain d))
(define (problem p) (:goal (and))
  (:metric minimize))               ; ### takes 2 arguments, not 1: \(:metric minimize EXPRESSION\)
---
(define (domain d) (:functions (x) (y)))
(define (problem p) (:goal (and))
  (:metric minimize (x) + (y)))     ; ### the operator comes first
---
(define (domain d) (:functions (x))
  (:action a :effect (assign (x) 1e100))      ; ### the number "1e100" is too long: the limit is 100 digits
  (:action b :effect (assign (x) 1e-101)))    ; ### is too long
---
(define (domain beyond) (:functions (x))
  (:action a :precondition (> (^ (x) 2) 1))   ; ### unsupported: "\^" is not supported: the arithmetic of PDDL is
  (:action b :parameters (?n - number)
    :effect (assign (x) ?n)))                 ; ### unsupported: a variable never stands for a number
(define (problem p) (:init (at 5 (= (x) 1)))  ; ### unsupported: timed initial literals
  (:goal (and))
  (:metric minimize (is-violated nice)))      ; ### unsupported: preferences
---
(define (domain unclosed-function) (:predicates (p)) (:functions (fuel ?v))
  (:action a :parameters (?v)
    :precondition (and (>= (fuel ?v 1) (p))   ; ### for this "\(fuel" is missing; it likely belongs on line 3, before "1"
    :effect (p)))
---
(define (domain unclosed-sum) (:predicates (p)) (:functions (x) (y))
  (:action a
    :precondition (and (<= (+ (x) (y) 9)      ; ### for this "\(\+" is missing; it likely belongs on line 3, before "9"
                       (p))
    :effect (p)))
