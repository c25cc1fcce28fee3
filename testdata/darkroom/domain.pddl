; Negative conditions. Film is developed in the dark and inspected in the light,
; so the lamp cannot be switched in the same step as either.
(define (domain darkroom)
  (:requirements :strips :typing :negative-preconditions)
  (:types film)
  (:predicates (lit) (developed ?f - film) (inspected ?f - film))

  (:action lamp-on
    :parameters ()
    :precondition (not (lit))
    :effect (lit))

  (:action lamp-off
    :parameters ()
    :precondition (lit)
    :effect (not (lit)))

  (:action develop
    :parameters (?f - film)
    :precondition (and (not (lit)) (not (developed ?f)))
    :effect (developed ?f))

  (:action inspect
    :parameters (?f - film)
    :precondition (and (lit) (developed ?f))
    :effect (inspected ?f)))
