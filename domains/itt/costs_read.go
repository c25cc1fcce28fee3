package itt

import (
	"errors"
	"fmt"

	"github.com/ipplan/ipplan/domains/itt/internal/table"
	"github.com/ipplan/ipplan/domains/itt/internal/topofile"
	"github.com/ipplan/ipplan/internal/textfile"
)

// LoadCosts reads rows of "broker cost" and "broker broker cost", in any of the
// forms that an edge list may have. A cost is not negative and has at most 6
// decimals. The error matches [ErrInput].
func LoadCosts(path string) (*Costs, error) {
	costs, err := readCosts(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	return costs, nil
}

func readCosts(path string) (*Costs, error) {
	data, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	rows, err := topofile.ParseCosts(text)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, errors.New(`there are no costs; expected rows of "broker cost" or "broker broker cost"`)
	}
	costs := &Costs{Brokers: map[string]float64{}, Links: map[[2]string]float64{}}
	first := map[[2]string]topofile.Cost{}
	for _, row := range rows {
		key := [2]string{min(row.A, row.B), max(row.A, row.B)}
		earlier, repeated := first[key]
		switch {
		case row.A == row.B:
			return nil, table.Errorf(row.Line, "broker %q has no link to itself; for its own cost, name it once", row.A)
		case repeated && earlier.Value != row.Value:
			subject := fmt.Sprintf("the link between %q and %q", row.A, row.B)
			if row.Lone {
				subject = fmt.Sprintf("broker %q", row.A)
			}
			return nil, table.Errorf(row.Line, "%s has another cost on line %d", subject, earlier.Line)
		case row.Lone:
			costs.Brokers[row.A] = row.Value
		default:
			costs.Links[key] = row.Value
		}
		first[key] = row
	}
	return costs, nil
}
