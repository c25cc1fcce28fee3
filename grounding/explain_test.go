package grounding_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
)

func TestSaysWhyAGoalIsOutOfReach(t *testing.T) {
	for goal, want := range map[string]string{
		"(open island)":               "(unlock island) would achieve (open island), but needs (at island)",
		"(forall (?p) (at ?p))":       "the goal (at island) cannot be reached",
		"(or (open p0) (open p1))":    "the goal condition at problem.pddl:1:",
		"(exists (?p) (path ?p ?p))":  "can never hold",
		"(and (whistled) (= p0 p1))":  "can never hold",
		"(and (at p1) (at island))":   "would achieve (at island)",
		"(and (at p0) (open island))": "the goal (open island)",
	} {
		if got := mustGround(t, line(t, 3, goal), grounding.Options{}).Unsolvable; !strings.Contains(got, want) {
			t.Errorf("%s: the reason is %q, want %q in it", goal, got, want)
		}
	}
}

const delivering = `(define (domain delivering) (:requirements :adl)
  (:types van parcel town)
  (:predicates (parked ?v - van ?t - town) (lies ?p - parcel ?t - town) (aboard ?p - parcel ?v - van) (road ?a ?b - town) (licensed ?v - van))
  (:action drive :parameters (?v - van ?a ?b - town) :precondition (and (parked ?v ?a) (road ?a ?b) (licensed ?v))
    :effect (and (not (parked ?v ?a)) (parked ?v ?b)))
  (:action load :parameters (?p - parcel ?v - van ?t - town) :precondition (and (lies ?p ?t) (parked ?v ?t))
    :effect (and (not (lies ?p ?t)) (aboard ?p ?v)))
  (:action unload :parameters (?p - parcel ?v - van ?t - town) :precondition (and (parked ?v ?t) (aboard ?p ?v))
    :effect (and (not (aboard ?p ?v)) (lies ?p ?t))))`

func TestNamesTheFactThatInitLacks(t *testing.T) {
	const init = "(parked red ash) (parked blue oak) (lies cake ash) (lies vase ash) (road ash elm) (licensed red)"
	for _, c := range []struct{ forgotten, goal, want string }{
		{"", "(road elm ash)", "the goal (road elm ash) is not in :init, and no action adds it"},
		{"", "(not (licensed red))", "(licensed red) is in :init, and no action deletes it, so the goal (not (licensed red)) cannot be reached"},
		{"(licensed red)", "(parked red elm)", `(licensed red) is not in :init, and no action adds it, so the goal (parked red elm) cannot be reached
  (drive red ?a elm) would achieve (parked red elm), but needs (licensed red)`},
		{"(road ash elm)", "(lies cake elm)", `nothing of the form (road ?a elm) is in :init, and no action adds it, so the goal (lies cake elm) cannot be reached
  (unload cake ?v elm) would achieve (lies cake elm), but needs (parked ?v elm)
  (drive ?v ?a elm) would achieve (parked ?v elm), but needs (road ?a elm)`},
		{"(lies cake ash)", "(lies cake elm)", `nothing of the form (lies cake ?t) is in :init, and no action can ever add it, so the goal (lies cake elm) cannot be reached
  (unload cake ?v elm) would achieve (lies cake elm), but needs (aboard cake ?v)
  (load cake ?v ?t) would achieve (aboard cake ?v), but needs (lies cake ?t)`},
		{"(parked red ash)", "(parked red elm)", `nothing of the form (parked red ?a) is in :init, and no action can ever add it, so the goal (parked red elm) cannot be reached
  (drive red ?a elm) would achieve (parked red elm), but needs (parked red ?a)`},
	} {
		task := tasktest.Parse(t, delivering, fmt.Sprintf(
			"(define (problem p) (:domain delivering) (:objects red blue - van cake vase - parcel ash elm oak - town) (:init %s) (:goal %s))",
			strings.Replace(init, c.forgotten, "", 1), c.goal))
		onDemand, err := grounding.GroundOnDemand(t.Context(), task, grounding.Options{}, 1000)
		if err != nil || !strings.Contains(onDemand.Unsolvable, "in :init") {
			t.Errorf("without %q, on demand: got %+v and %v", c.forgotten, onDemand, err)
		}
		if got := mustGround(t, task, grounding.Options{}).Unsolvable; got != c.want {
			t.Errorf("without %q, the reason is\n%s\nwant\n%s", c.forgotten, got, c.want)
		}
	}
}
