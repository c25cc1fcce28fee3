package highs

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// faultyPresolve has the bits of the presolve rules that give wrong answers in HiGHS 1.15.
// Probing calls about one small program in 10,000 infeasible that is not, and
// saves no time on ours. Enumeration can drop an equality row.
const faultyPresolve = 1<<15 | 1<<16

type option struct {
	name  string
	value any
}

// options translates o, except for its time limit, into HiGHS's options.
func options(o mip.Options) []option {
	list := []option{
		{"output_flag", false},
		{"threads", 1},       // cores are used by solving side by side
		{"mip_rel_gap", 0.0}, // the default would call a solution within 0.01% optimal
		{"presolve_rule_off", faultyPresolve},
		{"random_seed", o.Seed & math.MaxInt32},
	}
	if o.AbsoluteGap > 0 {
		list = append(list, option{"mip_abs_gap", o.AbsoluteGap})
	}
	if o.NodeLimit > 0 {
		list = append(list, option{"mip_max_nodes", min(o.NodeLimit, math.MaxInt32)})
	}
	if o.FirstSolution {
		list = append(list, option{"mip_max_improving_sols", 1})
	}
	for _, name := range slices.Sorted(maps.Keys(o.Tuning)) {
		value := o.Tuning[name]
		if rules, ok := value.(int); ok && name == "presolve_rule_off" {
			value = rules | faultyPresolve
		}
		list = append(list, option{name, value})
	}
	return list
}

// set uses the typed setters; the untyped one prints to standard output.
func (c *capi) set(h instance, o option) error {
	status := int32(callFailed)
	switch v := o.value.(type) {
	case bool:
		status = c.setBool(h, o.name, flag(v))
	case int:
		var kind int32
		if c.optionType(h, o.name, &kind) != callFailed && kind == optionDouble {
			status = c.setDouble(h, o.name, float64(v))
		} else if v == int(int32(v)) {
			status = c.setInt(h, o.name, int32(v))
		}
	case float64:
		status = c.setDouble(h, o.name, v)
	case string:
		status = c.setString(h, o.name, v)
	}
	if status == callFailed {
		return fmt.Errorf("HiGHS refused the option %s = %v", o.name, o.value)
	}
	return nil
}

func timeLimit(deadline time.Time) option {
	return option{"time_limit", max(time.Until(deadline), time.Millisecond).Seconds()}
}

func flag(b bool) int32 {
	if b {
		return 1
	}
	return 0
}
