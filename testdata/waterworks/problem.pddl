; The square leaks. It lies on a ring with the market, which the well feeds.
;
;   well -> market <-> square -> school
;
; Best plan: 3 steps, cost 4 (close a valve, mend, open it again; open the school's valve).
(define (problem leaking-square)
  (:domain waterworks)
  (:objects well market square school - junction)
  (:init
    (spring well) (leaking square)
    (pipe well market) (pipe market square) (pipe square market) (pipe square school)
    (open well market) (open market square) (open square market))
  (:goal (and (not (leaking square)) (fed school))))
