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
         (= (ff) 1))                      ; ### unknown function "ff"; did you mean "f"
  (:goal (p) (p))                         ; ### :goal takes one condition
  (:metric minimise (total-cost)))        ; ### did you mean "minimize"
---
(define (domain d))
(define (problem p) (:init))              ; ### no "\(:goal
---
(define (domain costs) (:functions (f))
  (:action b :effect (increase (total-cost) 0.0000000001))  ; ### too fine to be exact
  (:action c :effect (increase (total-cost) (f))))
(define (problem p) (:init (= (f) 0.5))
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
  (:durative-action fly)                                    ; ### unsupported: durative actions .*:durative-action fly
  (:durative-action land)                                   ; ### unsupported: durative actions .*:durative-action land
  (:process leak :effect (decrease (fuel) (* #t 2)))        ; ### unsupported: processes .*:process leak
  (:event stall :precondition (<= (fuel) 0))                ; ### unsupported: events .*:event stall
  (:action a :effect (decrease (fuel) (* #t 2)))            ; ### unsupported: continuous effects
  (:action f :effect (oneof (p) (not (p)))))                ; ### unsupported: uncertain effects
(define (problem p)
  (:init (at 5 (p)))                                        ; ### unsupported: timed initial literals
  (:goal (preference nice (p)))                             ; ### unsupported: preferences
  (:metric maximize (total-cost)))                          ; ### unsupported: maximize
---
(define (domain unclosed-atom) (:predicates (p ?x) (q))
  (:action a :parameters (?x)
    :precondition (and (q)
                       (p ?x                ; ### a "\)" for this "\(p" is missing; it likely belongs at the end of line 4$
                       (q))
    :effect (q))
  (:action b :effect (q)))
---
(define (domain unclosed-negation) (:predicates (q))
  (:action a
    :effect (and (q)
                 (not (q)                   ; ### for this "\(not" is missing; it likely belongs at the end of line 4$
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
(define (problem unclosed-file)             ; ### for this "\(define" is missing; it likely belongs at the end of the file, after line 3$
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
---
(define (domain unclosed-within-a-line) (:predicates (p ?x) (q))
  (:action a :parameters (?x)
    :effect (and (not (p ?x) (q)))          ; ### for this "\(not" is missing; it likely belongs on line 3, before "\(q" in column 30$
  (:action b))
---
(define (domain closers-on-their-own-lines)
    (:predicates (p) (q))
    (:action a
        :precondition (and
            (or                             ; ### for this "\(or" is missing; it likely belongs at the end of line 7$
                (p)
                (q)
            (not (q))
        )
    )
)
---
(define (domain last-one-and-an-unsupported-effect) ; ### for this "\(define" is missing
	(:predicates (p))
	(:action a
		:effect (oneof
			(p)
			(and)
		)
	)
---
(define (domain several-faults) (:predicates (p ?x) (q))
  (:action a :parameters (?x                ; ### for this "\(\?x" is missing; it likely belongs at the end of line 2$
    :effect (q))
  (:action b :parameters (?x)
    :precondition (not (p ?x)))             ; ### one "\)" too many
    :effect (q))
  (:action c
    :effect (and (q)                        ; ### for this "\(and" is missing; it likely belongs at the end of line 8$
  )
  (:action d))
---
(define (domain balanced-by-a-bracket-at-the-end) (:predicates (q))
  (:action a                                ; ### for this "\(:action" is missing; it likely belongs at the end of line 3$
    :effect (q)
  (:action b
    :effect (q))
))                                          ; ### one "\)" too many
---
(define (domain bracket-before-a-keyword) (:predicates (q))
  (:action a
    (:effect (q))                           ; ### this "\(" is never closed, and seems to be one too many
  (:action b))
---
// Written for the course :)                ; ### "//" does not mark a comment in PDDL; a comment starts with ";"
(define (domain d))
---
(define (domain d) (:types pot # and lid    ; ### "#" does not mark a comment
  pan))
---
(define (domain d) (:constants a /* b */))  ; ### "/\*" does not mark a comment
---
(define (domain d) (:predicates (p) %old    ; ### "%" does not mark a comment
  ))
---
(define (domain d)
  (:action a :parameters (?x -- the pot     ; ### "--" does not mark a comment
  )))
---
(define (domain d))
(define (problem p) (:objects pot//or pan   ; ### "//" does not mark a comment
  ) (:goal (and)))
---
(define (domain d))
(define (problem p) (:init <!-- none -->)   ; ### "<!--" does not mark a comment
  (:goal (and)))
---
(define (domain d) (:types ' kinds of pot   ; ### "'" is not a name; .* a comment starts with ";"
  )
  (:constants a , b))                       ; ### "," is not a name; names are parted by spaces
---
(define (domain continuous)
  (:durative-action heat                    ; ### unsupported: durative actions
    :effect (increase (warmth) (* #t 2))))
---
(define (domain d) (:constants {{ Pots }})) ; ### "\{\{ Pots \}\}" is an unfilled placeholder
---
(define (domain d) {% if x(1) %} )          ; ### "\{% if x\(1\) %\}" is an unfilled placeholder
---
(define (domain d) (:constants pot${n}))    ; ### "\$\{n\}" is an unfilled placeholder
---
(define (domain d) (:constants %POTS%))     ; ### "%POTS%" is an unfilled placeholder
---
(define (domain d) (:constants a ＃ note))  ; ### "＃" does not mark a comment
---
(define (domain d) (:constants a … z))      ; ### "…" is not a name
---
(define (domain d) (:types pot -#vessel))   ; ### "#" does not mark a comment
---
(define (domain d) (:types pot - ...)       ; ### "..." is not a name
  (:action a :parameters (?x - ,)))         ; ### "," is not a name
---
(define (domain d) (:constants $pots))      ; ### "\$pots" is an unfilled placeholder
---
(define (domain d))
(define (problem p) (:goal (and <GOAL>)))   ; ### "<GOAL>" is an unfilled placeholder
---
```pddl                                     ; ### Markdown code fence
(define (domain d))
```
---
(define (domain conditions) (:predicates (p ?x) (q) (same ?x))
  (:action a :parameters (?x ?y) :precondition (and
    (implies (q) (q))                       ; ### "implies" is neither a predicate nor a word of PDDL; did you mean "imply"\?
    (if (q) (q))                            ; ### did you mean "imply"
    (whenever (q) (q))                      ; ### did you mean "imply"
    (xor (q) (q))                           ; ### did you mean "\(and \(or A B\) \(not \(and A B\)\)\)"
    (nand (q) (q))                          ; ### did you mean "\(not \(and A B\)\)"
    (exist (?z) (p ?z))                     ; ### did you mean "exists"
    (some (?z) (p ?z))                      ; ### did you mean "exists"
    (some ?x)                               ; ### unknown predicate "some"; did you mean "same"
    (for-all (?z) (p ?z))                   ; ### did you mean "forall"
    (&& (q) (q))                            ; ### did you mean "and"
    (! (q))                                 ; ### did you mean "not"
    (!p ?x)                                 ; ### did you mean "not"
    (!= ?x ?y)                              ; ### did you mean "\(not \(= A B\)\)"
    (?x == ?y)                              ; ### the operator comes first in its list; did you mean "="
    ((q) || (q))                            ; ### the operator comes first in its list; did you mean "or"
    not (q))))                              ; ### "not" stands outside its brackets; did you mean "\(not \.\.\.\)"
---
(define (domain effects-and-sections) (:predicates (p ?x) (q))
  (:action a :effect (if (q) (q)))          ; ### did you mean "when"
  (:action b :effect (implies (q) (q)))     ; ### did you mean "when"
  (:action c :effect (imply (q) (q)))       ; ### in an effect, write "when"
  (:action d :effect (foreach (?x) (p ?x))) ; ### did you mean "forall"
  (:action e :preconditions (q))            ; ### did you mean ":precondition"
  (:action f :effects (q))                  ; ### did you mean ":effect"
  (:action g :postcondition (q))            ; ### did you mean ":effect"
  (:action h :params ())                    ; ### did you mean ":parameters"
  (:action i : effect (q))                  ; ### no space may follow the colon
  (:objects pot))                           ; ### a domain has no section ":objects"; did you mean ":constants"
(define (problem p)
  (:initial-state (q))                      ; ### did you mean ":init"
  (:goals (q)))                             ; ### did you mean ":goal"
---
(define (domain object-fluents) (:types room) (:predicates (lit ?r))
  (:functions (load) - number (spot ?x) (home) - room)           ; ### unsupported: ^object fluents
  (:action a :parameters (?x) :precondition (= (spot ?x) (home))) ; ### unsupported: ^object fluents .* compare
  (:action b :parameters (?x) :effect (assign (spot ?x) undefined)) ; ### unsupported: ^object fluents .*\(assign\)
  (:action c :effect (lit home))                                 ; ### unsupported: ^object fluents .* argument
  (:action d :precondition (= (load) 1))
  (:action e :effect (assign (load) 1))
  (:action f :effect (lit (load))))                              ; ### an argument must be an object
(define (problem p) (:init (= (home) cellar))                    ; ### unsupported: ^object fluents .* value
  (:goal (and)))
---
(define (domain object-fluents-without-a-type) (:constants hall) (:functions (spot))
  (:action a :precondition (= (spot) hall))                      ; ### unsupported: ^object fluents
  (:action b :parameters (?r) :effect (assign (spot) ?r)))       ; ### unsupported: ^object fluents
