; Numeric fluents: a resource that is spent and refilled.
; Charge is counted in the kilometres that it lasts.
(define (domain electric-van)
  (:requirements :typing :numeric-fluents)
  (:types town)
  (:predicates
    (van-in ?t - town)
    (road ?from ?to - town))
  (:functions
    ; Actions change this one and conditions read it, so it is part of the state.
    (charge)
    ; No action changes these, so they are constants.
    (capacity)
    (distance ?from ?to - town)
    (price ?t - town)
    ; Only the metric reads these, so they are costs.
    (driven)
    (paid))

  (:action drive
    :parameters (?from ?to - town)
    :precondition (and (van-in ?from) (road ?from ?to)
                       (>= (charge) (distance ?from ?to)))
    :effect (and (van-in ?to) (not (van-in ?from))
                 (decrease (charge) (distance ?from ?to))
                 (increase (driven) (distance ?from ?to))))

  ; Effects read the state before the action, so the bill is for what was missing.
  ; A town without a charger has no price. The bill is undefined there, and the
  ; action does not apply.
  (:action recharge
    :parameters (?t - town)
    :precondition (and (van-in ?t) (< (charge) (capacity)))
    :effect (and (assign (charge) (capacity))
                 (increase (paid) (* (price ?t) (- (capacity) (charge)))))))
