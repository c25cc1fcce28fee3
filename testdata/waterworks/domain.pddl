; Derived predicates. "fed" is recursive, and "dry" negates it, so it is a stratum higher.
; Pipes may form a ring, which must not feed itself.
(define (domain waterworks)
  (:requirements :adl :derived-predicates)
  (:types junction)
  (:predicates
    (spring ?j - junction)
    (pipe ?from ?to - junction)
    (open ?from ?to - junction)
    (leaking ?j - junction)
    (fed ?j - junction)
    (dry ?j - junction))

  (:derived (fed ?j - junction)
    (or (spring ?j)
        (exists (?from - junction) (and (fed ?from) (open ?from ?j)))))

  (:derived (dry ?j - junction)
    (not (fed ?j)))

  (:action open-valve
    :parameters (?from ?to - junction)
    :precondition (and (pipe ?from ?to) (not (open ?from ?to)))
    :effect (open ?from ?to))

  (:action close-valve
    :parameters (?from ?to - junction)
    :precondition (open ?from ?to)
    :effect (not (open ?from ?to)))

  (:action mend
    :parameters (?j - junction)
    :precondition (and (leaking ?j) (dry ?j))
    :effect (not (leaking ?j))))
