; ADL: a disjunction, quantifiers, and a universal conditional effect.
; A sprinkler wets every uncovered plant of its bed, whether it should or not.
(define (domain greenhouse)
  (:requirements :adl)
  (:types plant bed)
  (:predicates
    (grows-in ?p - plant ?b - bed)
    (thirsty ?p - plant)
    (covered ?p - plant)
    (wet ?p - plant)
    (on-mains ?b - bed)
    (tank-full))

  (:action cover
    :parameters (?p - plant)
    :precondition (not (covered ?p))
    :effect (covered ?p))

  (:action uncover
    :parameters (?p - plant)
    :precondition (covered ?p)
    :effect (not (covered ?p)))

  (:action fill-tank
    :parameters ()
    :precondition (not (tank-full))
    :effect (tank-full))

  (:action sprinkle
    :parameters (?b - bed)
    :precondition (and (or (on-mains ?b) (tank-full))
                       (exists (?p - plant) (and (grows-in ?p ?b) (thirsty ?p))))
    :effect (forall (?p - plant)
              (when (and (grows-in ?p ?b) (not (covered ?p)))
                    (wet ?p)))))
