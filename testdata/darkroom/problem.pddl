; Two films, and the lamp must be off at the end.
;
; Best plan: 5 steps, cost 7 (off, develop both, on, inspect both, off).
(define (problem two-films)
  (:domain darkroom)
  (:objects holiday wedding - film)
  (:init (lit))
  (:goal (and (inspected holiday) (inspected wedding) (not (lit)))))
