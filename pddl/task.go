package pddl

// Task is a checked domain and problem. Names are in lower case, and whatever
// refers to a type, object, predicate or function does so by its index.
// A Task is read-only once made, and safe to share between goroutines.
type Task struct {
	Domain, Problem string

	Types      []Type   // Types[0] is "object"; each (either ...) in use has an entry too
	Objects    []string // constants first, then the problem's objects
	Predicates []Predicate
	Functions  []Function // static cost functions; total-cost is not among them
	Operators  []Operator
	Axioms     []Axiom

	Init []Atom // the true atoms, each once; every argument is an object
	Goal *Formula
	// GoalSlots is the number of variable slots that evaluating Goal takes.
	GoalSlots int

	// HasMetric says that the problem minimises total-cost, or Numeric.Metric. Without a metric,
	// every action costs 1 whatever its effects say.
	HasMetric bool
	// CostScale is the power of ten that makes every cost a whole number.
	// It is 1 without a metric. With Numeric a cost may be finer; see [Task.ValidateExactly].
	CostScale int64

	Warnings []Diagnostic

	// Numeric is nil if the only numbers are action costs. Otherwise Functions and each operator's
	// Costs are empty, and there may be formulas of the kind Compare, and effects with Updates.
	Numeric *Numeric
}

// Object is an index into [Task.Objects].
type Object int32

// Cost is an exact cost, in units of 1/[Task.CostScale].
type Cost int64

// Type is a named set of objects.
type Type struct {
	Name    string
	Objects []Object // ascending, members of subtypes included
}

// Predicate is a relation between objects.
type Predicate struct {
	Name    string
	Params  []int // indexes into Task.Types
	Derived bool
	// Stratum orders derived predicates: an axiom uses those of its own
	// stratum only positively, and those of higher strata not at all.
	Stratum int
}

// Function is a static numeric function that action costs may use.
type Function struct {
	Name   string
	Params []int // indexes into Task.Types
	Values []FunctionValue
}

// FunctionValue is the value that the problem gives a function at one point.
type FunctionValue struct {
	Args  []Object
	Value Cost
}

// Term is an object or a variable.
type Term int32

// ObjectTerm returns the term that stands for o.
func ObjectTerm(o Object) Term { return Term(o) }

// VariableTerm returns the term that stands for the variable in a slot.
func VariableTerm(slot int) Term { return Term(^slot) }

// IsVariable reports whether t is a variable.
func (t Term) IsVariable() bool { return t < 0 }

// Slot returns the slot of a variable.
func (t Term) Slot() int { return int(^t) }

// Resolve returns the object that t stands for, given the object in each slot.
func (t Term) Resolve(slots []Object) Object {
	if t < 0 {
		return slots[^t]
	}
	return Object(t)
}

// Variable is a parameter or a quantified variable. Within one operator, axiom
// or goal every variable has a slot of its own; parameters take the first ones.
type Variable struct {
	Name string // with its question mark
	Type int    // an index into Task.Types
	Slot int
}

// Atom is a predicate applied to terms.
type Atom struct {
	Predicate int
	Args      []Term
}

// Connective is the kind of a [Formula].
type Connective uint8

// The kinds of formula. An And without parts is true; an Or without parts is false.
const (
	And Connective = iota
	Or
	Literal // Atom, or its negation
	Equal   // Atom.Args[0] = Atom.Args[1], or its negation
	Exists  // Parts[0] for some binding of Vars
	Forall  // Parts[0] for every binding of Vars
	Compare // Comparison, or that it does not hold; Atom.Args lists the terms in it
)

// Formula is a condition in negation normal form: imply is rewritten, and
// negation stands only on Literal, Equal and Compare. An absent condition is an empty
// And, never nil. A negated Compare holds where a side is undefined, which PDDL cannot say: the
// reader makes one only to rule out an earlier action of the same name.
type Formula struct {
	Kind    Connective
	Negated bool
	Atom    Atom
	Vars    []Variable
	Parts   []*Formula
	Pos     Position

	Comparison *Comparison
}

// Effect adds and deletes atoms, and updates functions, for every binding of Vars under which When
// holds in the state before the action. An atom that an action both adds and
// deletes is only added.
type Effect struct {
	Vars     []Variable
	When     *Formula
	Add, Del []Atom
	Updates  []Update
}

// CostTerm is one increase of total-cost: Amount if Function is negative, and
// otherwise the value of that function at Args.
type CostTerm struct {
	Amount   Cost
	Function int
	Args     []Term
	Pos      Position
}

// Operator is an action schema.
type Operator struct {
	Name    string
	Params  []Variable
	Slots   int // parameters and quantified variables together
	Pre     *Formula
	Effects []Effect
	// Costs are summed. Where one is undefined, the action is inapplicable.
	Costs []CostTerm
	Pos   Position
}

// Axiom makes a derived predicate true of Params wherever Body holds.
type Axiom struct {
	Predicate int
	Params    []Variable
	Slots     int
	Body      *Formula
	Pos       Position
}
