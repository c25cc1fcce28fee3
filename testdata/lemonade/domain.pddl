; Numeric fluents: repeats of an action, and mixing in exact decimals. Amounts are in litres.
(define (domain lemonade)
  (:requirements :typing :numeric-fluents)
  (:types liquid measure)
  (:constants water syrup - liquid)
  (:predicates (served))
  (:functions
    (in-jug ?l - liquid)
    (size ?m - measure)
    (order)
    (strength))

  ; It only increases a fluent, and increases commute, so one step may have it
  ; any number of times. With a condition on (in-jug ?l), each would take a step.
  ; Nothing limits it, so there is no end of states.
  (:action pour
    :parameters (?l - liquid ?m - measure)
    :effect (increase (in-jug ?l) (size ?m)))

  ; It reads what pouring changes, so the two cannot share a step.
  (:action serve
    :precondition (and (= (+ (in-jug water) (in-jug syrup)) (order))
                       (= (in-jug syrup) (* (strength) (order))))
    :effect (served)))
