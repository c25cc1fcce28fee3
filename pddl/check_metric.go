package pddl

const totalTime = "total-time"

func (c *checker) metric(sections []*node) {
	for i, n := range sections {
		if i > 0 {
			c.errorf(n, "the problem has a second :metric")
			return
		}
		if fits := c.wantArguments(n, 2, "(:metric minimize (total-cost))"); !fits {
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
	if t.HasMetric && t.Numeric != nil {
		if _, why := newNumbers(t).evaluate(t.Numeric.Metric, nil); why != "" {
			c.errorf(nodeAt(t.Numeric.Metric.Pos), "the metric is undefined in the initial state: %s; a plan's cost is what it adds to that value", why)
		}
	}
	if c.minimised == nil {
		c.warnOfIgnoredCosts(problem)
	}
	if t.Numeric != nil {
		return
	}
	if c.minimised != nil && !t.HasMetric {
		c.warnf(nodeAt(c.minimised.Pos), "the metric total-time is ignored; every action costs 1")
	}
	if c.initialCost != nil && c.amounts[*c.initialCost].value != (decimal{}) {
		c.warnf(c.amounts[*c.initialCost].node, "the initial value of total-cost is ignored; the cost of a plan is that of its actions")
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
