; Each chunk, up to a line of three dashes, is a file of its own. One without a
; problem gets a trivial one. A comment of three hashes gives a regular expression
; for the message expected on its line; "unsupported:" marks ErrUnsupported.
(define (domain several-at-once)
  (:predicates (ripe ?fruit) (beside ?a ?b))
  (:action pick :parameters (?fruit)
    :precondition (and (rpie ?fruit)      ; ### unknown predicate "rpie"; did you mean "ripe"\?
                       (rpie ?fruit)
                       (beside ?fruit)    ; ### predicate "beside" takes 2 arguments, not 1
                       (ripe ?friut)      ; ### variable "\?friut" is neither .* did you mean "\?fruit"
                       (ripe fruit))      ; ### unknown object "fruit"; did you mean "\?fruit"
    :effect (or (ripe ?fruit)))           ; ### "or" cannot be an effect
  (:action wait :efect (and))             ; ### no part ":efect"; did you mean ":effect"
  (:acton rest))                          ; ### no section ":acton"; did you mean ":action"
(define (problem p) (:objects pear)
  (:init (ripe peer))                     ; ### unknown object "peer"; did you mean "pear"
  (:goal (ripe ?x)))                      ; ### variable "\?x"
---
(define (domain shapes) (:predicates (p ?x) (q) (and))  ; ### "and" is a word of PDDL
  (:action a :precondition (not (q) (q)))               ; ### "not" takes 1 argument, not 2
  (:action b :precondition (when (q) (q)))              ; ### write "imply"
  (:action c :precondition q)                           ; ### expected an atom .* found "q"
  (:action d :precondition ((q)))                       ; ### expected an atom
  (:action e :effect (q) (q))                           ; ### :effect takes one list
  (:action f :effect (q) :effect (q))                   ; ### has :effect twice
  (:action g :precondition :effect (q))                 ; ### nothing follows :precondition
  (:action h :parameters (x))                           ; ### expected a variable, found "x"
  (:action i :parameters (?x -))                        ; ### expected a type after "-"
  (:action j :parameters (?x) :effect (p ?x - object))  ; ### a type belongs where a variable is declared
  (:action k :effect (not (and (q))))                   ; ### expected an atom
  (:action l :precondition (and (q) :effect (q)))       ; ### found ":effect"; is a "\)" missing
  (:action m :precondition (exists ?x (q)))             ; ### expected variables in brackets
  (:action :effect (q)))                                ; ### expected the name of the action
---
(define (domain scopes) (:predicates (p ?x))
  (:action a :precondition (and (exists (?x) (p ?x))
                                (p ?x))))               ; ### variable "\?x"
---
(define (domain types)
  (:types hen - egg egg - hen))           ; ### the types "hen" and "egg" are subtypes of each other
---
(define (domain types) (:types barrel) (:predicates (p))
  (:constants b - barel)                  ; ### unknown type "barel"; did you mean "barrel"
  (:action a :parameters (?x) :precondition (barrel ?x)
    :effect (barrel ?x)))                 ; ### "barrel" is a type
---
(define (domain axioms) (:predicates (p) (q))
  (:derived (p) (q))
  (:derived (q) (not (p))))               ; ### cannot be stratified: "p"
---
(define (domain axioms) (:predicates (p) (q))
  (:derived (p) (q))
  (:derived (p ?x) (q))                   ; ### takes 0 arguments, not 1
  (:action a :effect (not (p))))          ; ### derived predicate, so it cannot stand in an effect
(define (problem p) (:init (p))           ; ### derived predicate, so it cannot stand in :init
  (:goal (p)))
---
(define (domain facts) (:predicates (p)) (:functions (f)))
(define (problem p)
  (:init (p) (not (p))                    ; ### both true and false
         (= (f) 1) (= (f) 1.0)
         (= (f) 2)                        ; ### a second value
         (= (f) 1,5)                      ; ### expected a number
         (= (g) 1))                       ; ### unknown function "g"
  (:goal (p) (p))                         ; ### :goal takes one condition
  (:metric minimise (total-cost)))        ; ### did you mean "minimize"
---
(define (domain d))
(define (problem p) (:init))              ; ### no "\(:goal
---
(define (domain costs) (:functions (f))
  (:action a :effect (increase (total-cost) -1))            ; ### the cost "-1" is negative
  (:action b :effect (increase (total-cost) 0.0000000001))  ; ### too fine to be exact
  (:action c :effect (increase (total-cost) (f))))
(define (problem p) (:init (= (f) -0.5))                    ; ### is negative
  (:goal (and)) (:metric minimize (total-cost)))
---
(define (domain costs)
  (:action a :effect (increase (total-cost) 0.001))
  (:action b :effect (increase (total-cost) 999999999))
  (:action c :effect (increase (total-cost) 1e9)))          ; ### too large to be exact
(define (problem p) (:goal (and)) (:metric minimize (total-cost)))
---
(define (domain costs)
  (:action a :effect (increase (totalcost) 1)))             ; ### did you mean "total-cost"
---
(define (domain beyond) (:types place) (:predicates (p))
  (:functions (fuel) (home) - place)                        ; ### unsupported: object fluents
  (:constraints (always (p)))                               ; ### unsupported: constraints
  (:durative-action fly)                                    ; ### unsupported: durative actions
  (:durative-action land)
  (:action a :precondition (> (fuel) 1))                    ; ### unsupported: numeric fluents
  (:action b :effect (decrease (fuel) 1))                   ; ### unsupported: \(decrease\)
  (:action c :effect (increase (fuel) 1))                   ; ### unsupported: "fuel" changes
  (:action d :effect (when (p) (increase (total-cost) 1)))  ; ### unsupported: conditional costs
  (:action e :effect (increase (total-cost) (* 2 (fuel))))  ; ### unsupported: numeric expressions
  (:action f :effect (oneof (p) (not (p)))))                ; ### unsupported: uncertain effects
(define (problem p)
  (:init (at 5 (p)))                                        ; ### unsupported: timed initial literals
  (:goal (preference nice (p)))                             ; ### unsupported: preferences
  (:metric maximize (total-cost)))                          ; ### unsupported: maximize
---
(define (domain unclosed-atom) (:predicates (p ?x) (q))
  (:action a :parameters (?x)
    :precondition (and (q)
                       (p ?x                ; ### a "\)" for this "\(p" is missing before ":effect"
                       (q))
    :effect (q))
  (:action b :effect (q)))
---
(define (domain unclosed-negation) (:predicates (q))
  (:action a
    :effect (and (q)
                 (not (q)                   ; ### for this "\(not" is missing before "\(:action"
                 (q)))
  (:action b :effect (q)))
---
(define (domain unclosed-by-indentation) (:predicates (q))
  (:action a
    :precondition (and
      (or (q) (q)                           ; ### for this "\(or"
      (q))
    :effect (q)))
---
(define (domain unclosed-section)
  (:predicates (p) (q)                      ; ### for this "\(:predicates"
  (:action a :effect (q)))
---
(define (domain d) (:predicates (q)))
(define (problem unclosed-file)             ; ### for this "\(define" is missing before the end of the file
  (:goal (q))
---
(define (domain one-too-many) (:predicates (q))
  (:action a
    :precondition (and (q)))                ; ### one "\)" too many
    :effect (q))
  (:action b :effect (q)))
---
(define (domain closed-early) (:predicates (q))
  (:action a
    :effect (and (q))                       ; ### one "\)" too many
                 (q)
                 (q)))
  (:action b :effect (q)))
---
(define (domain never-opened) (:predicates (p ?x))
  (:action a :parameters (?x)
    :effect (and p ?x)                      ; ### a "\(" seems to be missing before "p"
                 (p ?x)))
  (:action b))
---
(defin (domain d))                          ; ### did you mean "define"
---
(define (domian d))                         ; ### did you mean "domain"
---
(define (domain d))
(define (domain e))                         ; ### a second domain
---
(define (domain section-closed-early)
(:predicates (p))                           ; ### one "\)" too many
(q)
(r))
(:action a))
---
(define (domain closed-early-without-indentation) (:predicates (q))
(:action a :precondition (and (q))          ; ### one "\)" too many
(q)
(q))
:effect (q)))
