; A domain for --domain: the shift under another name, at a cost of 3.
(define (domain sliding)
  (:requirements :strips :equality :negative-preconditions :action-costs)
  (:predicates (conn ?i ?j) (wanted ?i ?j))
  (:functions (total-cost))
  (:action slide
    :parameters (?i ?j ?k)
    :precondition (and (conn ?i ?j) (conn ?j ?k) (not (wanted ?i ?j)) (not (= ?i ?k)))
    :effect (and (conn ?i ?k) (conn ?k ?i) (not (conn ?i ?j)) (not (conn ?j ?i))
                 (increase (total-cost) 3))))
