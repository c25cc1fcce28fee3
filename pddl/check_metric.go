package pddl

const totalTime = "total-time"

func (c *checker) metric(sections []*node) {
	for i, n := range sections {
		if i > 0 {
			c.errorf(n, "the problem has a second :metric")
			return
		}
		if fits := c.wantOperands(n, "minimize EXPRESSION"); !fits {
			return
		}
		switch direction := &n.items[1]; {
		case direction.word == "maximize":
			c.unsupportedf(direction, `maximize is not supported; to get as much as can be, write "minimize (- EXPRESSION)"`)
		case direction.isList():
			c.expected(direction, `"minimize"`)
		case direction.word != "minimize":
			c.unknown(direction, "direction", func() []string { return []string{"minimize", "maximize"} })
		default:
			c.scope = scope{}
			c.minimised = c.expression(&n.items[2], true)
		}
	}
}

// reviewMetric says where the metric of a settled task is not what its author may expect.
func (c *checker) reviewMetric(problem *node) {
	t := c.task
	if c.secondCost != nil {
		report, first := c.errorf, c.amounts[*c.initialCost].node
		if t.Numeric == nil {
			report = c.warnf
		}
		report(c.secondCost, secondValue, "(total-cost)", first.word, first.at.line)
	}
	if c.minimised == nil {
		c.warnOfIgnoredCosts(problem)
	}
	if t.Numeric != nil {
		c.reviewNumericMetric()
		return
	}
	if c.minimised != nil && !t.HasMetric {
		c.warnf(nodeAt(c.minimised.Pos), "the metric total-time is ignored; every action costs 1")
	}
	if c.initialCost != nil && c.amounts[*c.initialCost].value != (decimal{}) {
		c.warnf(c.amounts[*c.initialCost].node, "the initial value of total-cost is ignored; the cost of a plan is that of its actions")
	}
}

func (c *checker) reviewNumericMetric() {
	if c.minimised == nil {
		return
	}
	functions, at := c.task.Numeric.Functions, nodeAt(c.minimised.Pos)
	if _, why := newNumbers(c.task).evaluate(c.minimised, nil); why != "" {
		c.errorf(at, `the metric is undefined in the initial state: %s; a plan's cost is what it adds to the metric, `+
			`so :init must give it a start, as in "(= (FUNCTION ...) 0)"`, why)
	}
	changes, timed := false, false
	c.minimised.Walk(func(e *Expression) {
		changes = changes || e.Kind == Apply && functions[e.Function].Changes
		timed = timed || e.Kind == TotalTime
	})
	if !changes && !timed {
		c.warnf(at, "no action changes the metric, so every plan costs 0")
	}
	if id, declared := c.functions[totalTime]; timed && declared && functions[id].Changes {
		c.warnf(at, "in a metric, total-time is the number of actions; to minimise the domain's function of that name, rename it")
	}
}

// warnOfIgnoredCosts is for a problem without a metric.
func (c *checker) warnOfIgnoredCosts(problem *node) {
	var places []Position
	for _, op := range c.task.Operators {
		if len(op.Costs) > 0 {
			places = append(places, op.Costs[0].Pos)
		}
	}
	c.task.eachUpdate(func(_ *Operator, _ *Effect, u *Update) {
		if c.task.Numeric.Functions[u.Function].Name == totalCost {
			places = append(places, u.By.Pos)
		}
	})
	if len(places) > 0 {
		c.warnf(problem, `the problem has no :metric, so the domain's costs (see %s) are ignored and every action costs 1; `+
			`to count them, add "(:metric minimize (total-cost))" after the goal`, places[0])
	}
}

// isNullary reports whether n is "(name)" or plain "name".
func isNullary(n *node, name string) bool {
	return n.word == name || n.head() == name && len(n.items) == 1
}
