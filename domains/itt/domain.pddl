; Incremental topology transformation: rewiring a tree of brokers.
; After Salehi, Zhang and Jacobsen (ICDCS 2017). Every reachable state is a tree.
; Links are undirected, so conn, rem and wanted always hold in both directions.
(define (domain itt)
  (:requirements :strips :equality :negative-preconditions :conditional-effects
                 :disjunctive-preconditions :universal-preconditions)
  (:predicates
    (conn ?i ?j)    ; i and j are linked
    (rem ?i ?j)     ; that link may be removed, as the goal does not have it
    (eq ?i ?j)      ; (eq i i) says that i is in the overlay
    (wanted ?i ?j)  ; the goal has this link
    (joins ?i)      ; only the goal has this broker
    (leaves ?i))    ; only the start has this broker

  ; The new broker i joins as a leaf of j.
  (:action append
    :parameters (?i ?j)
    :precondition (and (joins ?i) (not (eq ?i ?i)) (eq ?j ?j) (not (= ?i ?j)))
    :effect (and (eq ?i ?i) (conn ?i ?j) (conn ?j ?i)
                 (when (not (wanted ?i ?j)) (and (rem ?i ?j) (rem ?j ?i)))))

  ; The leaf i leaves its only neighbour j.
  (:action detach
    :parameters (?i ?j)
    :precondition (and (leaves ?i) (conn ?i ?j) (rem ?i ?j)
                       (forall (?k) (or (= ?k ?j) (not (conn ?i ?k)))))
    :effect (and (not (eq ?i ?i))
                 (not (conn ?i ?j)) (not (conn ?j ?i)) (not (rem ?i ?j)) (not (rem ?j ?i))))

  ; The link i-j slides along j-k and becomes i-k. In a tree, i-k cannot exist
  ; yet; saying so lets a planner count links exactly.
  (:action shift
    :parameters (?i ?j ?k)
    :precondition (and (conn ?i ?j) (rem ?i ?j) (conn ?j ?k) (not (= ?i ?k)) (not (conn ?i ?k)))
    :effect (and (conn ?i ?k) (conn ?k ?i)
                 (when (not (wanted ?i ?k)) (and (rem ?i ?k) (rem ?k ?i)))
                 (not (conn ?i ?j)) (not (conn ?j ?i)) (not (rem ?i ?j)) (not (rem ?j ?i))))
)
