; Unsolvable: either ride can be had, but not both.
(define (problem one-ticket)
  (:domain fairground)
  (:objects stub - ticket
            carousel wheel - ride)
  (:init (unused stub))
  (:goal (and (ridden carousel) (ridden wheel))))
