package manager

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/internal/support/process"
	"github.com/ipplan/ipplan/pddl"
)

// Command returns an evaluator that runs a program, without a shell. Its standard
// input is the status as JSON, with the key "flows" added. It prints a topology in
// any format of [itt.ParseTopology], or nothing to keep the one there is.
func Command(program string, args ...string) Evaluator {
	return func(ctx context.Context, s Snapshot) (*itt.Topology, error) {
		// None of this holds anything that can fail.
		var input map[string]json.RawMessage
		status, _ := s.Status.MarshalJSON()
		_ = json.Unmarshal(status, &input)
		input["flows"], _ = json.Marshal(s.Flows)
		stdin, _ := json.Marshal(input)

		outcome, err := process.Command{Args: append([]string{program}, args...), Stdin: append(stdin, '\n')}.Run(ctx)
		switch {
		case err != nil:
			return nil, err
		case outcome.Code != 0:
			complaint := bytes.TrimSpace(outcome.Stderr)
			return nil, fmt.Errorf("%s: %s: %q", program, outcome.State, complaint[bytes.LastIndexByte(complaint, '\n')+1:])
		case len(outcome.Stdout) >= process.Kept:
			return nil, fmt.Errorf("%s has printed more than %d bytes", program, process.Kept)
		case len(bytes.TrimSpace(outcome.Stdout)) == 0:
			return nil, nil
		}
		return itt.ParseTopology(pddl.Source{Name: "the output of " + program, Text: outcome.Stdout})
	}
}
