; A litre and a half, of which a fifth is syrup: 0.3 of syrup and 1.2 of water.
;
; Numbers are exact, so three ladles are 0.3; in floating point they are not.
; The water takes four cups and two ladles.
;
; There is no metric, so each action costs 1. The optimum is 2 steps, at cost 10.
(define (problem a-jug-for-six)
  (:domain lemonade)
  (:objects ladle cup - measure)
  (:init
    (= (in-jug water) 0) (= (in-jug syrup) 0)
    (= (size ladle) 0.1) (= (size cup) 0.25)
    (= (order) 1.5) (= (strength) 0.2))
  (:goal (served)))
