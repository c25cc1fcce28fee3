package optiplan

// Family describes the variables, or the rows, whose names begin with Name.
// In formulas, step t leads from time t−1 to time t, and T is the horizon.
type Family struct {
	Name     string
	Formula  string
	Meaning  string
	Variable bool
}

// Families lists the families of both encodings.
func Families() []Family {
	variables := []Family{
		{Name: "x", Formula: "x(a,t) ∈ {0,1}", Meaning: "Action a runs in step t. The objective is the sum of cost(a)·x(a,t)."},
		{Name: "holds", Formula: "holds(f,t)", Meaning: "Fact f is true at time t."},
		{Name: "stays", Formula: "stays(l,t)", Meaning: "Literal l is true before and after step t."},
		{Name: "shared", Formula: "shared(l,t)", Meaning: "Step t makes l false through actions that may do so together."},
		{Name: "maintain", Formula: "maintain(f,t)", Meaning: "f is carried through step t untouched."},
		{Name: "preadd", Formula: "preadd(f,t)", Meaning: "An action of step t needs f and keeps it."},
		{Name: "predel", Formula: "predel(f,t)", Meaning: "An action of step t needs f and deletes it."},
		{Name: "add", Formula: "add(f,t)", Meaning: "An action of step t adds f without needing it."},
		{Name: "del", Formula: "del(f,t)", Meaning: "An action of step t deletes f without needing it."},
		{Name: "fires", Formula: "fires(a,i,t)", Meaning: "a runs in step t, and the condition of its effect i holds."},
		{Name: "writes", Formula: "writes(a,l,t)", Meaning: "Some effect of a makes l true in step t."},
		{Name: "made", Formula: "made(l,t)", Meaning: "Some action makes l true in step t."},
		{Name: "writers", Formula: "writers(l,t)", Meaning: "The number of actions that make l true in step t."},
		{Name: "body", Formula: "body(d,i,t)", Meaning: "The body of rule i for the derived fact d holds at time t."},
		{Name: "because", Formula: "because(d,i,t)", Meaning: "Rule i is the reason for the recursive derived fact d."},
		{Name: "rank", Formula: "rank(d,t)", Meaning: "The place of d in an order of derivation."},
		{Name: "tied", Formula: "tied(s,i) ∈ {0,1}", Meaning: "The plan and its image under symmetry s agree in the first i facts that s moves."},
		{Name: "count", Formula: "count(a) ∈ {0,1,…}", Meaning: "How often a runs after the horizon."},
		{Name: "done", Formula: "done ∈ {0,1}", Meaning: "The goal holds at the horizon, so nothing follows."},
		{Name: "value", Formula: "value(f,t)", Meaning: "The fluent f at time t, in the unit of which all its values are multiples."},
		{Name: "times", Formula: "times(a,t) ∈ {0,1,…}", Meaning: "How often a runs in step t."},
		{Name: "applies", Formula: "applies(a,t)", Meaning: "a runs in step t, and the condition of one of its updates or charges holds."},
		{Name: "changes", Formula: "changes(a,f,t)", Meaning: "Some update of f by a takes effect in step t."},
		{Name: "change", Formula: "change(a,f,t)", Meaning: "What an update by a adds to f in step t, or a part of that."},
		{Name: "read", Formula: "read(f,t)", Meaning: "Some action of step t reads f and leaves it alone."},
		{Name: "increased", Formula: "increased(f,t)", Meaning: "Some action of step t increases or decreases f without reading it."},
		{Name: "due", Formula: "due(a,i,t)", Meaning: "What charge i of a comes to in step t, or a part of that."},
		{Name: "paid", Formula: "paid(a,i,t) ∈ {0,1,…}", Meaning: "What charge i of a comes to beyond the least that it can be."},
		{Name: "bit", Formula: "bit ∈ {0,1}", Meaning: "A binary digit of one factor of a product."},
		{Name: "when", Formula: "when", Meaning: "The condition of a row that needs a large big M."},
	}
	for i := range variables {
		variables[i].Variable = true
	}
	row := func(name, formula, meaning string) Family {
		return Family{Name: name, Formula: formula, Meaning: meaning}
	}
	return append(variables,
		row("conserve", "stays(l,t) + Σ x(a,t) over consumers + shared(l,t) = holds(l,t−1)", "What held either stays or is used up, by one action."),
		row("arrive", "holds(f,t) = stays(f,t) + Σ x(a,t) over producers + shared(¬f,t)", "A fact holds if it stayed, or has just been made true."),
		row("keep", "Σ x(a,t) ≤ stays(l,t)", "Actions that need l and leave it alone, of which at most one can run, need it to stay."),
		row("share", "Σ x(a,t) ≤ shared(l,t) + stays(¬l,t)", "After an action that makes l false, l has either left or was false already."),
		row("cause", "shared(l,t) ≤ Σ x(a,t)", "A literal does not become false by itself."),
		row("settled", "holds(l,t) = 1", "The planning graph leaves this fact one value at this time. At the horizon, this is the goal."),
		row("goal", "holds(g,T) ≥ 1", "Each goal holds at the end."),
		row("refuted", "0 ≥ 1", "The planning graph alone shows that no plan has this many steps."),

		row("initial", "add(f,0) = 1 if f is true at the start; otherwise add + maintain + preadd = 0", "The initial state: the paper's (2) and (3)."),
		row("link_add", "x(a,t) ≤ add(f,t) ≤ Σ x(a,t)", "Over the actions that add f without needing it: (5) and (6)."),
		row("link_del", "x(a,t) ≤ del(f,t) ≤ Σ x(a,t)", "Over the actions that delete f without needing it: (7) and (8)."),
		row("link_preadd", "x(a,t) ≤ preadd(f,t) ≤ Σ x(a,t)", "Over the actions that need f and keep it: (9) and (10)."),
		row("link_predel", "Σ x(a,t) = predel(f,t)", "At most one action needs f and deletes it: (11)."),
		row("exclusion", "add + maintain + del + predel ≤ 1, and likewise with preadd for add", "The changes to f in one step do not contradict each other: (12) and (13)."),
		row("chaining", "(preadd + maintain + predel)(f,t) ≤ (preadd + add + maintain)(f,t−1)", "What a step uses was there after the step before: (14)."),
		row("complement", "1 − (add + maintain + preadd)(¬f,t) ≤ holds(f,t) ≤ (add + maintain + preadd)(f,t)", "Where f must be false for something, it cannot just be forgotten."),

		row("state", "made(f,t) ≤ holds(f,t) ≤ 1 − made(¬f,t), and otherwise holds(f,t) = holds(f,t−1)", "The exact value of a fact that conditional effects or derived facts depend on."),
		row("needs", "x(a,t) ≤ holds(l,t−1)", "A precondition on such a fact."),
		row("needs_derived", "x(a,t) ≤ holds(d,t−1)", "A precondition on a derived fact or a disjunction."),
		row("protects", "x(a,t) + made(¬l,t) ≤ 1", "No other action of the step contradicts what a needs."),
		row("count_writers", "writers(l,t) = Σ writes(a,l,t)", "Counts the writers, for an action that both needs a fact and changes it."),
		row("and", "y ≤ each part, y ≥ Σ parts − (n−1)", "Defines a conjunction."),
		row("or", "each part ≤ y, y ≤ Σ parts", "Defines a disjunction."),
		row("derives", "holds(d,t) ≥ Σ body − (n−1)", "A recursive rule whose body holds makes its head true."),
		row("founded", "holds(d,t) ≤ Σ because(d,i,t), because(d,i,t) ≤ each literal of the body", "A recursive derived fact needs a reason."),
		row("ranked", "rank(d,t) ≥ rank(e,t) + 1 − n (1 − because(d,i,t))", "Reasons do not go round in a circle."),

		row("update", "value(f,t) = value(f,t−1) + Σ change(a,f,t)", "A fluent changes by what the actions of the step add to it."),
		row("interfere", "Σ x(a,t) over those that change f alone + read(f,t) + increased(f,t) ≤ 1", "The step rule for a fluent."),
		row("needs_number", "sum(t−1) ≥ −M (1 − x(a,t))", "A precondition that is a comparison."),
		row("compare", "−M (1 − holds(c,t)) ≤ sum(t) ≤ M holds(c,t) − 1", "Defines the fact of a comparison."),
		row("repeat", "x(a,t) ≤ times(a,t) ≤ M x(a,t)", "An action runs just where its count is not 0."),
		row("once", "times(a,t) ≤ 1 + M (1 − applies(a,t))", "An action does not repeat where an effect interferes with it."),
		row("product", "y = e where z = 1, and y = 0 where z = 0", "Defines y = z·e, for a z that is 0 or 1."),
		row("bits", "v = least + Σ 2^i·bit(i)", "Writes a factor in binary digits."),
		row("condition", "when = its expression", "Gives a condition a variable of its own."),
		row("charge", "paid(a,i,t) = due(a,i,t) − least·times(a,t)", "A cost that depends on the state."),

		row("limit", "Σ weight(f)·holds(f,t−1) + Σ weight(a)·x(a,t) ≤ max", "A side constraint of the domain's."),
		row("mutex", "Σ holds(l,t) ≤ 1", "These literals exclude each other at this time."),
		row("ordered", "tied(s,i−1) ≤ holds(f,t) + 1 − holds(s(f),t), and tied(s,i) = 1 if they agree", "Of the plans that a symmetry maps to each other, the first is enough."),
		row("landmark", "Σ over a in L of (count(a) + Σ_t x(a,t)) ≥ 1", "Every plan has an action of this set."),
		row("state_equation", "holds(l,T) + Σ count(producers) − Σ count(consumers) ≥ goal(l)", "After the horizon, no more is used up than there is."),
		row("progress", "done + Σ x(a,t) ≥ 1, done + Σ count(a) ≥ 1", "Unless the goal is reached, no step is empty and something follows."),
	)
}
