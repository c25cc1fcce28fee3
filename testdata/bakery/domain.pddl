; Plain STRIPS with parallel steps. Loaves are independent of each other,
; except that an oven holds one at a time.
(define (domain bakery)
  (:requirements :strips :typing)
  (:types loaf oven)
  (:predicates
    (flour ?l - loaf) (dough ?l - loaf) (baked ?l - loaf)
    (cold ?o - oven) (ready ?o - oven)  ; ready is hot and empty
    (inside ?l - loaf ?o - oven))

  (:action knead
    :parameters (?l - loaf)
    :precondition (flour ?l)
    :effect (and (dough ?l) (not (flour ?l))))

  (:action heat
    :parameters (?o - oven)
    :precondition (cold ?o)
    :effect (and (ready ?o) (not (cold ?o))))

  (:action put-in
    :parameters (?l - loaf ?o - oven)
    :precondition (and (dough ?l) (ready ?o))
    :effect (and (inside ?l ?o) (not (dough ?l)) (not (ready ?o))))

  (:action take-out
    :parameters (?l - loaf ?o - oven)
    :precondition (inside ?l ?o)
    :effect (and (baked ?l) (ready ?o) (not (inside ?l ?o)))))
