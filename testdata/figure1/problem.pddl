; Figure 1 of the paper: broker 4 moves from broker 2 to broker 3.
;
;   now   4 - 2 - 1 - 3
;   goal      2 - 1 - 3 - 4
;
; Best plan: (shift 4 2 1), then (shift 4 1 3).
(define (problem figure1)
  (:domain broker-tree)
  (:objects 1 2 3 4 - broker)
  (:init
    (conn 1 2) (conn 2 1) (conn 1 3) (conn 3 1) (conn 2 4) (conn 4 2)
    (wanted 1 2) (wanted 2 1) (wanted 1 3) (wanted 3 1) (wanted 3 4) (wanted 4 3))
  (:goal (and (conn 1 2) (conn 1 3) (conn 3 4))))
