package itt_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/domains/itt/internal/topofile"
	"github.com/ipplan/ipplan/internal/support/textfile"
	"github.com/ipplan/ipplan/pddl"
)

// A topology is refused as bad input, or is a tree that can be written and read again.
func FuzzParseTopology(f *testing.F) {
	extensions := []string{"", ".dot", ".json", ".gml", ".adjlist", ".edgelist"}
	for _, texts := range plainTexts {
		for _, text := range texts {
			f.Add(text, uint8(0))
		}
	}
	for text := range refusedTexts {
		f.Add(text, uint8(0))
	}
	f.Add(`strict digraph G { a:n -> {b -1} [label=<<b>x</b>>] subgraph s { "c" -> a } }`, uint8(1))
	f.Fuzz(func(t *testing.T, text string, extension uint8) {
		topology, err := itt.ParseTopology(pddl.Source{Name: "t" + extensions[int(extension)%len(extensions)], Text: []byte(text)})
		if err != nil {
			wantInputError(t, text, err, "")
			return
		}
		var written bytes.Buffer
		if err := topology.WriteJSON(&written); err != nil {
			t.Fatal(err)
		}
		again, err := parse(written.String())
		if err != nil || !slices.Equal(again.Brokers, topology.Brokers) || !slices.Equal(again.Links, topology.Links) {
			t.Errorf("got %v, %v from\n%s", again, err, &written)
		}
	})
}

// A plan is refused as bad input, or can be written and replayed.
func FuzzParsePlan(f *testing.F) {
	for _, text := range []string{
		"; step 1\n(shift \"a b\" b c)\n; cost = 1", "0: (move a b c d) [1]",
		`{"steps":[["(shift a b c)"],["(append d a)"]],"current":[["a","b"],["b","c"]],"goal":[["a","c"],["b","c"],["a","d"]],` +
			`"rules":{"max_degree":3,"operations":["shift"],"costs":{"brokers":{"a":0.5},"links":[{"link":["a","b"],"cost":2}]}}}`,
		`{"format":"ipplan-itt-plan","format_version":1,"steps":[["(detach b a)"]],"current":[["a","b"]],"goal":[["a"]]}`,
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := itt.ParsePlan(pddl.Source{Text: []byte(text)})
		if err != nil {
			wantInputError(t, text, err, "")
			return
		}
		if _, err := file.MarshalJSON(); errors.Join(err, file.WriteText(io.Discard)) != nil {
			t.Errorf("the plan cannot be written: %v", err)
		}
		if file.Rules.Domain != nil {
			return // package pddl has its own fuzz tests
		}
		_, err = itt.Validate(file.Current, file.Goal, file.Plan, file.Rules)
		if _, invalid := errors.AsType[*pddl.PlanError](err); err != nil && !invalid {
			wantInputError(t, text, err, "")
		}
	})
}

// Each cost that is read is one that sums can hold.
func FuzzParseCosts(f *testing.F) {
	for _, text := range []string{"a 1.5\nb a 2e3", "broker;peer;cost\na;;1,5", "Prices\n\nCost (EUR),note,from,to\n0.10000000000000001,x,a,"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, data string) {
		text, _ := textfile.Decode([]byte(data))
		rows, _ := topofile.ParseCosts(text)
		for _, row := range rows {
			if err := topofile.CheckCost(row.Value); err != nil || row.A == "" {
				t.Errorf("got %+v: %v", row, err)
			}
		}
	})
}
