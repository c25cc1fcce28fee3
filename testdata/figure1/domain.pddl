; Reshaping a tree of message brokers, after Salehi, Zhang and Jacobsen (ICDCS 2017).
; Links have no direction, so each one is two atoms that change together.
(define (domain broker-tree)
  (:requirements :strips :typing :equality :negative-preconditions)
  (:types broker)
  (:predicates
    (conn ?i ?j - broker)     ; the link exists now
    (wanted ?i ?j - broker))  ; the link belongs to the goal, and must never be removed

  ; Slide the link i-j along j-k, so that it becomes i-k. A tree stays a tree.
  (:action shift
    :parameters (?i ?j ?k - broker)
    :precondition (and (conn ?i ?j) (conn ?j ?k)
                       (not (wanted ?i ?j))
                       (not (= ?i ?k)))  ; or i would be linked to itself
    :effect (and (conn ?i ?k) (conn ?k ?i)
                 (not (conn ?i ?j)) (not (conn ?j ?i)))))
