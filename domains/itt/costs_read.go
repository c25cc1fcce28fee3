package itt

import (
	"errors"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/table"
	"github.com/ipplan/ipplan/domains/itt/internal/topofile"
	"github.com/ipplan/ipplan/internal/support/spelling"
	"github.com/ipplan/ipplan/internal/support/textfile"
)

// CostFile is costs with the lines that they came from.
type CostFile struct {
	Costs *Costs

	path string
	rows []topofile.Cost
}

// LoadCosts reads rows of "broker cost" and "broker broker cost", in any of the
// forms that an edge list may have. A cost is from 0 to a million and has at
// most 6 decimals. The error matches [ErrInput].
func LoadCosts(path string) (*Costs, error) {
	file, err := LoadCostFile(path)
	if err != nil {
		return nil, err
	}
	return file.Costs, nil
}

// LoadCostFile is [LoadCosts] for a caller that goes on to [CostFile.Check].
func LoadCostFile(path string) (*CostFile, error) {
	rows, err := readCostRows(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	costs, err := costsOfRows(rows)
	if err != nil {
		return nil, inFile(path, err)
	}
	return &CostFile{Costs: costs, path: path, rows: rows}, nil
}

// Check refuses a broker that neither topology has, as [Solve] and [Validate]
// do, but names its line. It warns of a broker in a column that was not read.
func (f *CostFile) Check(current, goal *Topology) (warnings []string, err error) {
	if current == nil || goal == nil {
		return nil, inputErrorf("a topology is missing")
	}
	known := newBrokerIndex(slices.Concat(current.Brokers, goal.Brokers))
	for _, row := range f.rows {
		if _, err := known.ends(row); err != nil {
			return nil, inFile(f.path, table.Errorf(row.Line, "%v", err))
		}
		for _, cell := range row.Unread {
			if _, isBroker := known.spellings.Find(cell); isBroker && warnings == nil {
				warning := table.Errorf(row.Line, `the column with the broker %q is ignored, and the cost is that of %s; `+
					`call the two ends of a link "source" and "target"`, cell, row.Subject())
				warnings = append(warnings, inFile(f.path, warning).Error())
			}
		}
	}
	return warnings, nil
}

func readCostRows(path string) ([]topofile.Cost, error) {
	data, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	return topofile.ParseCosts(text)
}

func costsOfRows(rows []topofile.Cost) (*Costs, error) {
	if len(rows) == 0 {
		return nil, errors.New(`there are no costs; expected rows of "broker cost" or "broker broker cost"`)
	}
	costs := &Costs{Brokers: map[string]float64{}, Links: map[[2]string]float64{}}
	first := map[[2]string]topofile.Cost{}
	for _, row := range rows {
		a, b := spelling.Key(row.A), spelling.Key(row.B)
		key := [2]string{min(a, b), max(a, b)}
		earlier, repeated := first[key]
		switch {
		case a == b:
			return nil, table.Errorf(row.Line, "broker %q has no link to itself; for its own cost, name it once", row.A)
		case repeated && earlier.Value != row.Value:
			return nil, table.Errorf(row.Line, "%s has another cost on line %d", row.Subject(), earlier.Line)
		case row.Lone:
			costs.Brokers[row.A] = row.Value
		default:
			costs.Links[[2]string{min(row.A, row.B), max(row.A, row.B)}] = row.Value
		}
		first[key] = row
	}
	return costs, nil
}
