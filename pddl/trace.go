package pddl

import "context"

// Trace runs actions one after another from the initial state. After each it
// calls visit with the action's index and the basic atoms that became true and
// false. It stops at visit's first error, or with a [*PlanError] at an action
// that is not applicable. It does not look at the goal.
func (t *Task) Trace(ctx context.Context, calls []Call, visit func(i int, added, deleted []Atom) error) error {
	r := newReplay(ctx, t)
	for i := range calls {
		_, fault := r.step(calls[i : i+1])
		if r.cancelled() {
			return r.err
		}
		if fault != nil {
			fault.Step = i + 1
			return fault
		}
		var added, deleted []Atom
		for _, id := range r.trail {
			if id < 0 {
				continue
			}
			atom := Atom{Predicate: r.atoms[id].predicate}
			for _, o := range r.atoms[id].args {
				atom.Args = append(atom.Args, ObjectTerm(o))
			}
			if r.atoms[id].holds {
				added = append(added, atom)
			} else {
				deleted = append(deleted, atom)
			}
		}
		if err := visit(i, added, deleted); err != nil {
			return err
		}
	}
	return nil
}
