// Package pddl reads PDDL, classical or with numeric fluents, into a checked, lifted [Task], writes it
// back, and reads, writes and validates plans.
//
// # Reading
//
// [Load] and [Parse] run these passes, each in time linear in the input:
//
//  1. Decoding turns the bytes, in whatever encoding, into plain text.
//  2. Scanning (scan.go) splits the text into brackets and lower-case words.
//     If the brackets do not balance, brackets.go finds the likely culprit.
//  3. Parsing (lexer.go, syntax.go), with participle, builds a tree of lists. The grammar
//     knows nothing of PDDL's keywords, so a mistake in one action cannot hide
//     those in the next, and sections may come in any order.
//  4. Checking (check.go and check_*.go) gives the lists their meaning. It
//     resolves names to indexes, puts conditions into negation normal form and
//     flattens effects, and it carries on after an error to find more.
//  5. Finishing decides whether the task is classical or has a [Numeric] part
//     (settle_numbers.go), makes costs whole numbers (check_cost.go), orders derived
//     predicates (stratify.go) and settles actions of one name (overload.go).
//
// Whatever is wrong with the input comes back as one [*Error].
//
// # Validating
//
// [Task.Validate] replays a plan on the lifted task and shares no code with the
// grounder, so it is an independent check of the planner. A state is a set of
// indexed relations (state.go). Conditions are database queries on it
// (query.go), which reach the bindings of a quantifier through true atoms and
// not through all objects. Derived predicates are computed on demand, by
// semi-naive evaluation (derive.go). step.go checks that the actions of a step
// can run in any order. Numbers are rationals (values.go, updates.go), and
// [Task.ValidateExactly] returns the cost as one.
package pddl
