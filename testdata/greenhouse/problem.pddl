; The cactus shares a bed with the fern and must stay dry. The south bed needs the tank.
;
; Best plan: 3 steps, cost 5 (cover the cactus and fill the tank, sprinkle both beds, uncover).
(define (problem dry-cactus)
  (:domain greenhouse)
  (:objects basil cactus fern - plant
            north south - bed)
  (:init
    (grows-in cactus north) (grows-in fern north) (grows-in basil south)
    (thirsty fern) (thirsty basil)
    (on-mains north))
  (:goal (forall (?p - plant)
           (and (imply (thirsty ?p) (wet ?p))
                (imply (wet ?p) (thirsty ?p))
                (not (covered ?p))))))
