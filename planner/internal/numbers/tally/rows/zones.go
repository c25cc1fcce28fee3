package rows

import (
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// zones finds actions in a count that its others never enable, such as a round trip that does not pass the start.
// A zone is a set of assignments of the relaxed task that do not hold at the start. No action that needs one of them is used,
// or one is that makes one of them and needs none.
type zones struct {
	task          *finite.Task
	makers, users csr.Lists // for each assignment
	known         map[string]*Claim
	bytes         int64
}

func newZones(t *finite.Task) *zones {
	index := func(of func(*finite.Operator) []finite.Assignment) csr.Lists {
		return csr.Build(t.Values(), func(add func(key, item int32)) {
			for o := range t.Operators {
				for _, a := range of(&t.Operators[o]) {
					add(t.Index(a), int32(o))
				}
			}
		})
	}
	return &zones{
		task: t, known: map[string]*Claim{},
		makers: index(func(op *finite.Operator) []finite.Assignment { return op.Effects }),
		users:  index(func(op *finite.Operator) []finite.Assignment { return op.Pre }),
	}
}

// claims has one for each precondition in the count that it does not reach, even with deletes ignored.
func (z *zones) claims(counts linear.Point, meter work.Meter) (claims []*Claim) {
	reached := make([]bool, z.task.Values())
	for v, value := range z.task.Init {
		reached[z.task.Index(finite.Assignment{Var: int32(v), Value: value})] = true
	}
	waiting := slices.Clone(counts.Support)
	for before := 0; before != len(waiting); {
		before = len(waiting)
		meter.Spend(work.Units(len(reached) + 25*before))
		waiting = slices.DeleteFunc(waiting, func(o int32) bool {
			if z.lacking(o, reached) >= 0 {
				return false
			}
			for _, e := range z.task.Operators[o].Effects {
				reached[z.task.Index(e)] = true
			}
			return true
		})
	}
	covered := make([]bool, len(reached))
	for _, o := range waiting {
		if p := z.lacking(o, reached); !covered[p] {
			zone := z.grow(p, counts, reached)
			for _, q := range zone {
				covered[q] = true
			}
			claims = append(claims, kept(z.known, fmt.Sprint(zone), func() *Claim { return z.claim(zone) }))
			meter.Spend(work.Units(500 * len(zone)))
		}
	}
	return claims
}

// lacking returns a precondition of an operator that is not reached, or −1.
func (z *zones) lacking(o int32, reached []bool) int32 {
	for _, p := range z.task.Operators[o].Pre {
		if i := z.task.Index(p); !reached[i] {
			return i
		}
	}
	return -1
}

// grow returns a zone around an assignment that no operator of the count enters.
func (z *zones) grow(p int32, counts linear.Point, reached []bool) []int32 {
	zone := []int32{p}
	for i := 0; i < len(zone); i++ {
		for _, o := range z.makers.Of(zone[i]) {
			if counts.Values[o] > 0 && !z.needsAny(o, zone) {
				zone = append(zone, z.lacking(o, reached))
			}
		}
	}
	slices.Sort(zone)
	return zone
}

func (z *zones) needsAny(o int32, zone []int32) bool {
	return slices.ContainsFunc(z.task.Operators[o].Pre, func(p finite.Assignment) bool { return slices.Contains(zone, z.task.Index(p)) })
}

func (z *zones) claim(zone []int32) *Claim {
	var inside, entering sum
	for _, p := range zone {
		for _, o := range z.users.Of(p) {
			inside = append(inside, term{o, -1})
		}
		for _, o := range z.makers.Of(p) {
			if !z.needsAny(o, zone) {
				entering = append(entering, term{o, 1})
			}
		}
	}
	z.bytes += int64(400 + 8*(len(inside)+len(entering)))
	return AnyOf(Meets(inside.atLeast(0)), Meets(entering.atLeast(1)))
}
