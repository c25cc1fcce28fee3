package lifted

import (
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

type moveKind uint8

const (
	byRows     moveKind = iota // the true rows of a relation
	byType                     // the objects of a variable's type
	byEquality                 // the one object that a variable must equal
	byCases                    // the cases of a disjunction, each in its place
)

// move is a way to bind more variables.
type move struct {
	kind    moveKind
	from    *remainder
	uses    *constraint // nil for byType
	columns []column
	keys    []key         // of byRows: the bound columns
	objects []pddl.Object // of byType
	value   pddl.Term     // of byEquality
	// outlooks has, for each case, the moves that it would offer.
	outlooks [][]move

	edges []*edge // one, or one for each case; made when the move is first taken
}

// column binds a variable to a member of its type, or, without members, tests a term.
type column struct {
	term    pddl.Term
	members []bool
}

type key struct {
	term  pddl.Term
	index *index
}

// movesFor lists the ways to bind some of the variables that are due.
func (s *scope) movesFor(r remainder, due []pddl.Term) []move {
	var moves []move
	for _, part := range r.parts {
		if part.negated || !overlap(part.terms, due) {
			continue
		}
		m := move{from: &r, uses: part}
		switch part.kind {
		case inRelation:
			m.kind, m.columns = byRows, s.columns(part.terms, r.open)
			for at, t := range part.terms {
				if !slices.Contains(r.open, t) {
					m.keys = append(m.keys, key{t, part.relation.indexOn(at)})
				}
			}
		case sameObject:
			values := without(part.terms, r.open)
			if len(values) == 0 {
				continue
			}
			m.kind, m.columns, m.value = byEquality, s.columns(within(part.terms, r.open), r.open), values[0]
		case anyOf:
			m.kind = byCases
			for _, c := range part.cases {
				open := slices.Concat(within(part.terms, r.open), c.vars)
				m.outlooks = append(m.outlooks, s.movesFor(remainder{open, c.parts}, open))
			}
		}
		moves = append(moves, m)
	}
	// A type's size is the same in every state, so only the smallest can be the best move.
	objectsOf := func(t pddl.Term) []pddl.Object { return s.task.Types[s.types[t.Slot()]].Objects }
	smallest := slices.MinFunc(due, func(x, y pddl.Term) int { return len(objectsOf(x)) - len(objectsOf(y)) })
	return append(moves, move{kind: byType, from: &r, columns: s.columns([]pddl.Term{smallest}, r.open), objects: objectsOf(smallest)})
}

func (s *scope) columns(terms, open []pddl.Term) []column {
	columns := make([]column, len(terms))
	for at, t := range terms {
		columns[at].term = t
		if slices.Contains(open, t) && !slices.Contains(terms[:at], t) {
			columns[at].members = s.membersOf(s.types[t.Slot()])
		}
	}
	return columns
}

// connect makes the edges that follow a move.
func (m *move) connect(q *query) {
	parts := slices.DeleteFunc(slices.Clone(m.from.parts), func(part *constraint) bool { return part == m.uses })
	if m.kind == byCases {
		for _, c := range m.uses.cases {
			m.edges = append(m.edges, &edge{query: q, remainder: remainder{slices.Concat(m.from.open, c.vars), slices.Concat(parts, c.parts)}})
		}
		return
	}
	var bound []pddl.Term
	for _, c := range m.columns {
		if c.members != nil {
			bound = append(bound, c.term)
		}
	}
	m.edges = []*edge{{query: q, remainder: remainder{without(m.from.open, bound), parts}, bound: bound}}
}

// rows returns the shortest list at hand that has every row that a move could match.
func (m *move) rows(slots []pddl.Object) []int32 {
	rows := m.uses.relation.holding
	for _, k := range m.keys {
		if list := k.index.lists[k.term.Resolve(slots)]; len(list) < len(rows) {
			rows = list
		}
	}
	return rows
}

// narrowest returns the move with the fewest bindings to try, and their number.
func narrowest(moves []move, slots []pddl.Object) (best *move, least int) {
	for i := range moves {
		m, size := &moves[i], 0
		switch m.kind {
		case byRows:
			size = len(m.rows(slots))
		case byType:
			size = len(m.objects)
		case byEquality:
			size = 1
		case byCases:
			for _, outlook := range m.outlooks {
				_, n := narrowest(outlook, slots)
				size += n
			}
		}
		if best == nil || size < least {
			best, least = m, size
		}
		if least == 0 {
			break
		}
	}
	return best, least
}
