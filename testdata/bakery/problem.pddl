; Three loaves and two ovens. Heating the second oven costs an action and saves two steps.
;
; Fewest steps: 5, at cost 11. Lowest cost: 10, which takes 7 steps.
(define (problem three-loaves)
  (:domain bakery)
  (:objects rye spelt wheat - loaf
            left right - oven)
  (:init (flour rye) (flour spelt) (flour wheat) (cold left) (cold right))
  (:goal (and (baked rye) (baked spelt) (baked wheat))))
