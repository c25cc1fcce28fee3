; The van has charge for 60 km, so it must stop on either way to the harbour.
; The charger on the motorway is dear; that at the farm is cheap.
;
;   depot ------ 50 ------ services ------ 70 ------ harbour
;     '-- 30 -- mill -- 30 -- farm -------- 80 --------'
;
; The metric weighs the wear of 0.05 a kilometre against what the chargers take.
; Fewest steps: 3, at cost 24. Lowest cost: 11, which takes 4 steps.
(define (problem to-the-harbour)
  (:domain electric-van)
  (:objects depot services mill farm harbour - town)
  (:init
    (van-in depot)
    (= (charge) 60) (= (capacity) 100)
    (road depot services)   (= (distance depot services) 50)
    (road services harbour) (= (distance services harbour) 70)
    (road depot mill)       (= (distance depot mill) 30)
    (road mill farm)        (= (distance mill farm) 30)
    (road farm harbour)     (= (distance farm harbour) 80)
    (= (price services) 0.2) (= (price farm) 0.04)
    ; A function has no value until it is given one, not even 0.
    (= (driven) 0) (= (paid) 0))
  (:goal (van-in harbour))
  (:metric minimize (+ (* 0.05 (driven)) (paid))))
