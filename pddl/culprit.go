package pddl

import "slices"

// maxSides is the most comparisons whose sides one message shows.
const maxSides = 4

// culprit narrows a false formula to the smallest part that is to blame. It says that
// this is false and where it is written, and what the sides of its comparisons come to.
func (q *query) culprit(f *Formula) (text string) {
	switch f.Kind {
	case And:
		if i := slices.IndexFunc(f.Parts, func(part *Formula) bool { return !q.holds(part) }); i >= 0 {
			return q.culprit(f.Parts[i])
		}
	case Forall:
		q.search(f.Vars, f.Parts[0], false, func() bool {
			text = q.culprit(f.Parts[0])
			return true
		})
		return text
	default:
	}
	text = q.task.groundText(f, q.slots) + " is false" + see(f.Pos)
	if f.Kind == Compare {
		return text + ": " + q.sides(f.Comparison, q.slots)
	}
	shown := 0
	f.walk(func(part *Formula) {
		open := slices.ContainsFunc(part.Atom.Args, func(t Term) bool { return t.Resolve(q.slots) == unbound })
		if part.Kind == Compare && !open && shown < maxSides && !q.holds(part) {
			text += "; in " + q.task.groundText(part, q.slots) + ", " + q.sides(part.Comparison, q.slots)
			shown++
		}
	})
	return text
}
