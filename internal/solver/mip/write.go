package mip

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
)

// lineWidth is where a long LP expression is broken.
const lineWidth = 110

func number(x float64) string { return strconv.FormatFloat(x+0, 'f', -1, 64) }

// oneSided returns the model with each row as an equation, or else as a row for each of its bounds.
func (m *Model) oneSided() *Model {
	split := *m
	split.RowLower, split.RowUpper, split.RowStart, split.Index, split.Value, split.RowNames = nil, nil, nil, nil, nil, nil
	add := func(r int, lower, upper float64) {
		vars, coefs := m.Row(r)
		split.AddRow(lower, upper, nil)
		split.Index, split.Value = append(split.Index, vars...), append(split.Value, coefs...)
		if r < len(m.RowNames) {
			split.RowNames = append(split.RowNames, m.RowNames[r])
		}
	}
	for r, lower := range m.RowLower {
		upper := m.RowUpper[r]
		if lower == upper {
			add(r, lower, upper)
			continue
		}
		if lower != -Inf {
			add(r, lower, Inf)
		}
		if upper != Inf {
			add(r, -Inf, upper)
		}
	}
	return &split
}

// writable returns the model as the formats need it, with one-sided rows and a variable at least, and its names.
func (m *Model) writable() (_ *Model, vars, rows []string) {
	m = m.oneSided()
	if m.NumVars() == 0 {
		padded := *m
		padded.Cost, padded.Lower, padded.Upper, padded.Integer = []float64{0}, []float64{0}, []float64{0}, []bool{true}
		padded.VarNames = []string{"zero"}
		m = &padded
	}
	return m, fileNames(m.VarNames, m.NumVars(), "v"), fileNames(m.RowNames, m.NumRows(), "r")
}

// sense returns a one-sided row's kind, 'E', 'G' or 'L', and its right-hand side.
func (m *Model) sense(r int) (byte, float64) {
	lower, upper := m.RowLower[r], m.RowUpper[r]
	switch {
	case lower == upper:
		return 'E', lower
	case upper == Inf:
		return 'G', lower
	}
	return 'L', upper
}

// WriteLP writes the model in the LP format.
func (m *Model) WriteLP(out io.Writer) error {
	m, vars, rows := m.writable()
	w := bufio.NewWriter(out)
	expression := func(label string, index []Var, coefs []float64) {
		width, _ := fmt.Fprintf(w, " %s:", label)
		if len(index) == 0 {
			index, coefs = []Var{0}, []float64{0}
		}
		for i, v := range index {
			term := " + "
			if coefs[i] < 0 {
				term = " - "
			}
			if size := math.Abs(coefs[i]); size != 1 {
				term += number(size) + " "
			}
			term += vars[v]
			if i > 0 && width+len(term) > lineWidth {
				width, _ = fmt.Fprint(w, "\n  ")
			}
			width += len(term)
			w.WriteString(term)
		}
	}

	var index []Var
	var costs []float64
	for v, cost := range m.Cost {
		if cost != 0 {
			index, costs = append(index, Var(v)), append(costs, cost)
		}
	}
	w.WriteString("Minimize\n")
	expression("cost", index, costs)
	w.WriteString("\nSubject To\n")
	for r, name := range rows {
		kind, bound := m.sense(r)
		index, coefs := m.Row(r)
		expression(name, index, coefs)
		fmt.Fprintf(w, " %s %s\n", map[byte]string{'E': "=", 'G': ">=", 'L': "<="}[kind], number(bound))
	}
	w.WriteString("Bounds\n")
	for v, name := range vars {
		fmt.Fprintf(w, " %s <= %s <= %s\n", number(m.Lower[v]), name, number(m.Upper[v]))
	}
	w.WriteString("Generals\n")
	for v, name := range vars {
		if m.Integer[v] {
			fmt.Fprintf(w, " %s\n", name)
		}
	}
	w.WriteString("End\n")
	return w.Flush()
}

// WriteMPS writes the model in the free MPS format.
func (m *Model) WriteMPS(out io.Writer) error {
	m, vars, rows := m.writable()
	w := bufio.NewWriter(out)
	w.WriteString("NAME plan\nROWS\n N cost\n")
	columns, sides := make([][]Term, len(vars)), make([]float64, len(rows))
	for r, name := range rows {
		kind, bound := m.sense(r)
		fmt.Fprintf(w, " %c %s\n", kind, name)
		sides[r] = bound
		index, coefs := m.Row(r)
		for i, v := range index {
			columns[v] = append(columns[v], Term{Var(r), coefs[i]})
		}
	}
	w.WriteString("COLUMNS\n")
	for v, name := range vars {
		if m.Integer[v] && (v == 0 || !m.Integer[v-1]) {
			w.WriteString(" MARKER 'MARKER' 'INTORG'\n")
		}
		fmt.Fprintf(w, " %s cost %s\n", name, number(m.Cost[v]))
		for _, entry := range columns[v] {
			fmt.Fprintf(w, " %s %s %s\n", name, rows[entry.Var], number(entry.Coef))
		}
		if m.Integer[v] && (v+1 == len(vars) || !m.Integer[v+1]) {
			w.WriteString(" MARKER 'MARKER' 'INTEND'\n")
		}
	}
	w.WriteString("RHS\n")
	for r, bound := range sides {
		if bound != 0 {
			fmt.Fprintf(w, " rhs %s %s\n", rows[r], number(bound))
		}
	}
	w.WriteString("BOUNDS\n")
	for v, name := range vars {
		if m.Lower[v] != 0 {
			fmt.Fprintf(w, " LO bound %s %s\n", name, number(m.Lower[v]))
		}
		if math.IsInf(m.Upper[v], 1) {
			fmt.Fprintf(w, " PL bound %s\n", name)
		} else {
			fmt.Fprintf(w, " UP bound %s %s\n", name, number(m.Upper[v]))
		}
	}
	w.WriteString("ENDATA\n")
	return w.Flush()
}
