; A ride uses up a ticket, and nothing makes new ones.
(define (domain fairground)
  (:requirements :strips :typing)
  (:types ticket ride)
  (:predicates (unused ?t - ticket) (ridden ?r - ride))

  (:action take-ride
    :parameters (?r - ride ?t - ticket)
    :precondition (unused ?t)
    :effect (and (ridden ?r) (not (unused ?t)))))
