; The bridge is short and dear; the way through the villages is long and cheap.
;
;   port ---------- 10 ---------- city
;     '-- 2 -- mill -- 1 -- farm -- 2 --'
;
; Fewest steps: 3, at cost 11. Lowest cost: 6, which takes 5 steps.
(define (problem toll-bridge)
  (:domain courier)
  (:objects port mill farm city - town
            crate - parcel)
  (:init
    (van-in port) (lies-in crate port)
    (road port city) (= (toll port city) 10)
    (road port mill) (= (toll port mill) 2)
    (road mill farm) (= (toll mill farm) 1)
    (road farm city) (= (toll farm city) 2)
    (= (total-cost) 0))
  (:goal (lies-in crate city))
  (:metric minimize (total-cost)))
