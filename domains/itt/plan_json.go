package itt

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/ipplan/ipplan/domains/itt/internal/topofile"
	"github.com/ipplan/ipplan/internal/support/textfile"
	"github.com/ipplan/ipplan/pddl"
)

// The name and version of the JSON plan. The version rises when a reader of the
// previous one would misread a plan.
const (
	planFormat  = "ipplan-itt-plan"
	planVersion = 1
)

type formatJSON struct {
	Format  string `json:"format"`
	Version int    `json:"format_version"`
}

type planJSON struct {
	formatJSON
	Steps [][]string `json:"steps"`
	Cost  *float64   `json:"cost"`
	// A topology is its links. That of one broker is a list of that broker alone.
	Current [][]string `json:"current,omitempty"`
	Goal    [][]string `json:"goal,omitempty"`
	Rules   rulesJSON  `json:"rules"`
}

type rulesJSON struct {
	Operations       []Operation `json:"operations,omitempty"`
	MaxDegree        int         `json:"max_degree"`
	ExclusiveBrokers bool        `json:"exclusive_brokers"`
	Costs            *costsJSON  `json:"costs,omitempty"`
	Domain           *string     `json:"domain,omitempty"`
}

type costsJSON struct {
	Brokers map[string]float64 `json:"brokers,omitempty"`
	Links   []linkCostJSON     `json:"links,omitempty"`
}

type linkCostJSON struct {
	Link [2]string `json:"link"`
	Cost float64   `json:"cost"`
}

// MarshalJSON returns the JSON plan, which [ParsePlan] reads.
func (f PlanFile) MarshalJSON() ([]byte, error) {
	out := planJSON{formatJSON: formatJSON{planFormat, planVersion}}
	if f.Plan != nil {
		out.Steps, out.Cost = make([][]string, len(f.Plan.Steps)), &f.Cost
		for i, step := range f.Plan.Steps {
			out.Steps[i] = make([]string, len(step))
			for j, call := range step {
				out.Steps[i][j] = FormatAction(call)
			}
		}
	}
	var errs [3]error
	out.Current, errs[0] = f.Current.linksJSON()
	out.Goal, errs[1] = f.Goal.linksJSON()
	out.Rules, errs[2] = f.Rules.toJSON()
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	return json.Marshal(out)
}

// UnmarshalJSON is [ParsePlan] for a JSON plan inside other JSON.
func (f *PlanFile) UnmarshalJSON(data []byte) error {
	if err := f.readJSON("", string(data)); err != nil {
		return inFile("", err)
	}
	return nil
}

func (f *PlanFile) readJSON(name, text string) error {
	if err := topofile.CheckJSONDepth(text); err != nil {
		return err
	}
	var format formatJSON // read first, since a newer plan may have other shapes
	switch err := json.Unmarshal([]byte(text), &format); {
	case err != nil:
		return topofile.JSONError(text, err)
	case format.Format != "" && format.Format != planFormat:
		return fmt.Errorf("the format is %q, not %q", format.Format, planFormat)
	case format.Version > planVersion:
		return fmt.Errorf("this plan is in format %d, and this ipplan reads formats up to %d; use a newer ipplan", format.Version, planVersion)
	}
	var in planJSON
	if err := json.Unmarshal([]byte(text), &in); err != nil {
		return topofile.JSONError(text, err)
	}
	if in.Steps == nil {
		return errors.New(`the file holds no plan: "steps" is null or absent`)
	}
	*f = PlanFile{Plan: &pddl.Plan{Steps: make([][]pddl.Call, len(in.Steps))}, Rules: in.Rules.rules(name)}
	if in.Cost != nil {
		f.Cost = *in.Cost
	}
	for i, step := range in.Steps {
		for _, action := range step {
			call, err := parseAction(action)
			if err != nil {
				return fmt.Errorf("step %d: %w", i+1, err)
			}
			call.Pos.File = name
			f.Plan.Steps[i] = append(f.Plan.Steps[i], call)
		}
	}
	var errs [2]error
	f.Current, errs[0] = topologyFromJSON(`"current"`, in.Current)
	f.Goal, errs[1] = topologyFromJSON(`"goal"`, in.Goal)
	return cmp.Or(errs[:]...)
}

// linksJSON returns a topology, which may be nil, as the JSON plan has it.
func (t *Topology) linksJSON() ([][]string, error) {
	if t == nil {
		return nil, nil
	}
	if err := t.check(); err != nil {
		return nil, err
	}
	if len(t.Links) == 0 {
		return [][]string{t.Brokers}, nil
	}
	links := make([][]string, len(t.Links))
	for i, link := range t.Links {
		links[i] = []string{t.Brokers[link[0]], t.Brokers[link[1]]}
	}
	return links, nil
}

func topologyFromJSON(key string, links [][]string) (*Topology, error) {
	if links == nil {
		return nil, nil
	}
	entries := make([]topofile.Entry, len(links))
	for i, link := range links {
		if len(link) != 1 && len(link) != 2 {
			return nil, fmt.Errorf("%s: a link is two brokers, not %q", key, link)
		}
		entries[i] = topofile.Entry{A: link[0], B: link[len(link)-1], Lone: len(link) == 1}
	}
	return recordedTopology(key, entries)
}

func (r Rules) toJSON() (rulesJSON, error) {
	out := rulesJSON{Operations: r.Operations, MaxDegree: r.MaxDegree, ExclusiveBrokers: r.ExclusiveBrokers}
	if r.Costs != nil {
		out.Costs = &costsJSON{Brokers: r.Costs.Brokers}
		for _, link := range r.Costs.sortedLinks() {
			out.Costs.Links = append(out.Costs.Links, linkCostJSON{link, r.Costs.Links[link]})
		}
	}
	if r.Domain != nil {
		text, err := textfile.Decode(r.Domain.Text)
		if err != nil {
			return out, inFile(r.Domain.Name, err)
		}
		out.Domain = &text
	}
	return out, nil
}

func (r rulesJSON) rules(file string) Rules {
	out := Rules{Operations: r.Operations, MaxDegree: r.MaxDegree, ExclusiveBrokers: r.ExclusiveBrokers}
	if r.Costs != nil {
		out.Costs = &Costs{Brokers: r.Costs.Brokers, Links: map[[2]string]float64{}}
		for _, l := range r.Costs.Links {
			out.Costs.Links[l.Link] = l.Cost
		}
	}
	if r.Domain != nil {
		out.Domain = &pddl.Source{Name: "the domain in " + cmp.Or(file, "the plan"), Text: []byte(*r.Domain)}
	}
	return out
}
