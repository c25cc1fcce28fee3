; Files that load. The format is that of errors.pddl, and the messages are warnings.
(in-package "PDDL")
(DEFINE (DOMAIN Untidy)
  (:ACTION Rest :PARAMETERS () :PRECONDITION () :EFFECT ())
  (:action use :effect (At?t) :parameters (?t -Tool) :precondition (tool ?t))
  (:predicates (at ?t – tool) (increase))
  (:types tool object)
  (:requirements :typing :durative-actions))
(define (problem 2) (:goal (at 3rd)) (:init (and (at 3rd) (at 3rd)) (not (increase))) (:objects 3RD - tool))
---
(define (domain undeclared)
  (:requirements :stirps)                   ; ### unknown requirement ":stirps"; did you mean ":strips"
  (:predicates (p))
  (:action a :precondition (not (p)))       ; ### needs :negative-preconditions
  (:action b :precondition (not (p))
    :effect (when (p) (p))))                ; ### needs :conditional-effects
(define (problem p) (:domain other)         ; ### for domain "other"
  (:goal (p))
  (:metric minimize (total-time)))          ; ### total-time is ignored
---
(define (domain types) (:requirements :adl) (:types cup plate) (:constants mug - cup)
  (:predicates (full ?c - cup))
  (:action a :parameters (?p - plate)
    :effect (full ?p))                      ; ### "\?p" is not of type "cup".*; its type is "plate"$
  (:action b :parameters (?p - palte))      ; ### type "palte" is not declared.*did you mean "plate"
  (:action c :effect (full beaker))         ; ### "beaker" is an object of the problem
  (:action c :effect (full mug)))           ; ### action "c" is already defined on line 6
(define (problem p)
  (:objects mug beaker - cup dish - plate)  ; ### "mug" is declared twice
  (:init (full dish))                       ; ### "dish" is not of type "cup".*; its type is "plate"$
  (:goal (and)))
---
(define (domain costs) (:requirements :action-costs) (:functions (fare) (altitude))
  (:action a :effect (increase (total-cost) (fare))))  ; ### gives "fare" no values
(define (problem p)
  (:init (= (altitude) -3) (= (total-cost) 7))         ; ### initial value of total-cost is ignored
  (:goal (and)) (:metric minimize (total-cost)))
---
(define (domain costs) (:requirements :action-costs)
  (:action a :effect (increase (total-cost) 7)))
(define (problem p)  ; ### no :metric, so the domain's costs \(see chunk:2:45\) are ignored.* add "\(:metric minimize \(total-cost\)\)"
  (:goal (and)))
---
(define (domain untyped-object) (:requirements :typing) (:types cup) (:predicates (full ?c - cup)))
(define (problem p) (:objects jug)
  (:goal (full jug)))                       ; ### declared without a type, so its type is "object"
---
(define (domain odd-names) (:predicates (some ?x) (if) (all ?x))
  (:constants left--right 2nd v1.2 crème _x)
  (:action a :precondition (and (some 2nd) (if)) :effect (all v1.2)))
(define (problem p)
  (:objects pot, pan                        ; ### "pot," is read as one name, with its ","
            lid# spare                      ; ### "lid#" is read as one name.* a comment starts with ";"
            #12)                            ; ### "#12" is read as one name
  (:goal (and)))
---
(define (domain undefined) (:requirements :fluents :typing) (:types ghost) (:functions (fuel) (trips) (set) (height ?g - ghost) (far))
  (:action a :precondition (> (fuel) 0)     ; ### gives \(fuel\) no value .* this comparison is never true of it; a function does not start at 0
    :effect (increase (trips) 1))           ; ### gives \(trips\) no value .* action "a" does not apply
  (:action b :parameters (?g - ghost) :precondition (< (fuel) (height ?g)) :effect (assign (set) 1)))
(define (problem p)
  (:init (= (altitude) 3))                  ; ### the domain has no function "altitude", so this value is ignored
  (:goal (< (set) (far))))                  ; ### gives \(far\) no value
---
(define (domain partly) (:requirements :fluents :typing) (:types van) (:functions (charge) (load ?v - van) (price ?v - van) (gap ?a ?b - van))
  (:action recharge :precondition (< (charge) 9)
    :effect (assign (charge) 9))            ; ### gives \(charge\) no value
  (:action fill :parameters (?v - van)
    :effect (increase (load ?v) (price ?v)))) ; ### gives \(load blue\) no value
(define (problem p) (:objects red blue - van) (:init (= (load red) 0) (= (price red) 1) (= (gap red blue) 1))
  (:goal (> (gap red blue) (gap blue red))))  ; ### gives \(gap blue red\) no value
---
(define (domain undeclared) (:requirements :action-costs)
  (:functions (x) (toll))                   ; ### needs :numeric-fluents
  (:action a :effect (assign (x) 1)))
(define (problem p) (:init (= (toll) 1)) (:goal (and))
  (:metric minimize (toll)))                ; ### no action changes the metric
---
(define (domain own-time) (:requirements :fluents) (:functions (total-time))
  (:action a :effect (increase (total-time) 5)))
(define (problem p) (:init (= (total-time) 0)) (:goal (and))
  (:metric minimize (total-time)))          ; ### total-time is the number of actions; .* rename it
---
(define (domain classical))
(define (problem p) (:init (= (total-cost) 0)
                           (= (total-cost) 5)) (:goal (and)))  ; ### a second value
