package pddl

import (
	"context"
	"iter"
	"maps"
	"slices"
)

// checker turns the lists of a domain and a problem into a Task.
type checker struct {
	reporter
	task *Task

	// The index of each name.
	types, predicates, functions map[string]int
	objects                      map[string]Object

	required      map[string]bool
	parents       [][]int         // the direct supertypes of each declared type
	objectTypes   [][]int         // the types that each object is declared with
	objectFluents map[string]bool // the functions whose values are objects
	constants     int             // how many objects the domain declares
	inDomain      bool            // whether the domain is being checked
	declared      int             // how many predicates the domain declares
	compatible    map[[2]int]bool // whether two types share an object
	typeTests     []Atom          // the initial atoms of types that are used as predicates
	scope         scope

	// Until settleNumbers, a number is a stand-in: its index in amounts.
	amounts      []amount
	literals     map[*Expression]Cost
	initialCost  *Cost       // nil unless the problem gives total-cost a value
	secondCost   *node       // another value for it
	minimised    *Expression // nil without a metric
	compares     bool        // whether any condition compares numbers
	firstNumbers *node       // where the domain first has numbers
}

// sections holds the sections of a definition by their keyword.
type sections map[string][]*node

func newChecker(ctx context.Context) *checker {
	return &checker{
		reporter:      reporter{poller: poller{ctx: ctx}, said: map[string]bool{}, warned: map[string]int{}},
		task:          &Task{CostScale: 1},
		types:         map[string]int{},
		predicates:    map[string]int{},
		functions:     map[string]int{},
		objects:       map[string]Object{},
		objectFluents: map[string]bool{},
		required:      map[string]bool{},
		compatible:    map[[2]int]bool{},
		literals:      map[*Expression]Cost{},
	}
}

// check visits the sections in the order in which they depend on each other,
// whatever their order in the files.
func (c *checker) check(domainFile, problemFile *definitions) (*Task, error) {
	c.task.Domain = domainFile.domain.items[1].items[1].word
	c.task.Problem = problemFile.problem.items[1].items[1].word
	inDomain := func() { c.file, c.inDomain = domainFile.file, true }
	inProblem := func() { c.file, c.inDomain = problemFile.file, false }

	inProblem()
	problem := c.sections(problemFile.problem, problemSections())
	c.domainName(problem[":domain"])
	c.requirements(problem[":requirements"])

	inDomain()
	domain := c.sections(domainFile.domain, domainSections())
	c.requirements(domain[":requirements"])
	c.declareTypes(domain[":types"])
	c.declareObjects(domain[":constants"])
	c.constants = len(c.task.Objects)

	inProblem()
	c.declareObjects(problem[":objects"])
	c.fillTypes()

	inDomain()
	c.declarePredicates(domain[":predicates"])
	c.declareFunctions(domain[":functions"])
	c.axioms(domain[":derived"])
	c.actions(domain[":action"])

	inProblem()
	c.initialState(problem[":init"])
	c.goal(problemFile.problem, problem[":goal"])
	c.metric(problem[":metric"])
	c.task.Init = append(c.task.Init, c.typeTests...)

	inDomain()
	c.settleNumbers()
	if len(c.errors) == 0 && !c.stopped() {
		inProblem()
		c.reviewMetric(problemFile.problem)
		inDomain()
		if c.task.Numeric != nil {
			c.warnOfUndefined(problemFile.file)
		}
		inDomain()
		c.stratify()
		c.settleOverloads()
		c.scaleCosts()
	}
	if len(c.errors) == 0 && !c.stopped() {
		inDomain()
		c.limitCostSums()
	}
	if err := c.failure(domainFile.name); err != nil {
		return nil, err
	}
	c.task.Warnings = inFileOrder(c.warnings, domainFile.name)
	return c.task, nil
}

// sections sorts the sections of a definition by keyword and reports those that
// do not belong there.
func (c *checker) sections(definition *node, known []string) sections {
	found := sections{}
	for n := range c.each(definition.items[2:]) {
		keyword := n.head()
		switch feature := unsupportedSection(keyword); {
		case slices.Contains(known, keyword):
			found[keyword] = append(found[keyword], n)
		case feature != "" && slices.Contains([]string{":durative-action", ":process", ":event"}, keyword) && len(n.items) > 1 && n.items[1].isName():
			c.unsupportedf(n, "%s are not supported (%s %s)", feature, keyword, n.items[1].word)
		case feature != "":
			c.unsupportedf(n, "%s are not supported (%s)", feature, keyword)
		case keyword == ":length":
			c.warnf(n, "the :length section is ignored")
		case keyword == "":
			c.errorf(n, `expected a section such as "(%s ...)", found %s`, known[3], n.describe())
		default:
			c.errorf(&n.items[0], "a %s has no section %s%s",
				definition.items[1].head(), quote(keyword), keywordHint(keyword, known))
		}
	}
	return found
}

// unsupportedSection names the feature that a section belongs to, if it is unsupported.
func unsupportedSection(keyword string) string {
	switch keyword {
	case ":durative-action":
		return "durative actions"
	case ":constraints":
		return "trajectory constraints"
	case ":process":
		return "processes"
	case ":event":
		return "events"
	case ":task", ":method", ":htn":
		return "hierarchical tasks"
	case ":axiom", ":extends", ":timeless", ":safety", ":domain-variables", ":situation":
		return "the extensions of PDDL 1.2"
	}
	return ""
}

func (c *checker) domainName(sections []*node) {
	for _, n := range sections {
		if len(n.items) != 2 || n.items[1].isList() {
			c.errorf(n, `expected "(:domain NAME)"`)
		} else if name := &n.items[1]; name.word != c.task.Domain {
			c.warnf(name, "the problem is for domain %s, but the domain given is %s", quote(name.word), quote(c.task.Domain))
		}
	}
}

// each yields the nodes in turn, until the checker has stopped.
func (c *checker) each(nodes []node) iter.Seq[*node] {
	return func(yield func(*node) bool) {
		for i := range nodes {
			if c.stopped() || !yield(&nodes[i]) {
				return
			}
		}
	}
}

// contents yields the items of all the sections, without their keywords.
func (c *checker) contents(sections []*node) iter.Seq[*node] {
	return func(yield func(*node) bool) {
		for _, section := range sections {
			for n := range c.each(section.tail()) {
				if !yield(n) {
					return
				}
			}
		}
	}
}

// wantArguments reports an error unless a list has n items after its head.
func (c *checker) wantArguments(list *node, n int, form string) bool {
	if found := len(list.items) - 1; found != n {
		c.errorf(list, "%s takes %s, not %d: %s", quote(list.head()), count(n, "argument"), found, form)
		return false
	}
	return true
}

// namesIn returns a function that lists a table's names, for suggestions.
func namesIn[V any](table map[string]V, more ...string) func() []string {
	return func() []string { return append(slices.Sorted(maps.Keys(table)), more...) }
}
