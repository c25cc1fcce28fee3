; Action costs: one read from a static function, one constant, and one free action.
(define (domain courier)
  (:requirements :strips :typing :action-costs)
  (:types town parcel)
  (:predicates
    (van-in ?t - town)
    (road ?from ?to - town)
    (lies-in ?p - parcel ?t - town)
    (aboard ?p - parcel))
  (:functions
    (toll ?from ?to - town) - number
    (total-cost) - number)

  (:action drive
    :parameters (?from ?to - town)
    :precondition (and (van-in ?from) (road ?from ?to))
    :effect (and (van-in ?to) (not (van-in ?from))
                 (increase (total-cost) (toll ?from ?to))))

  (:action collect
    :parameters (?p - parcel ?t - town)
    :precondition (and (van-in ?t) (lies-in ?p ?t))
    :effect (and (aboard ?p) (not (lies-in ?p ?t))
                 (increase (total-cost) 1)))

  ; It does not increase total-cost, so it is free.
  (:action deliver
    :parameters (?p - parcel ?t - town)
    :precondition (and (van-in ?t) (aboard ?p))
    :effect (and (lies-in ?p ?t) (not (aboard ?p)))))
