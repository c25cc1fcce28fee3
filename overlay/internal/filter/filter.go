// Package filter is the language of subscriptions, such as "class = temp, value > 20".
package filter

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
)

// MaxLength is the longest filter, in bytes.
const MaxLength = 4096

// Publication is the attributes of a JSON object, as encoding/json gives them.
type Publication map[string]any

// Read parses a publication.
func Read(data []byte) (p Publication, err error) {
	err = json.Unmarshal(data, &p)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && strings.HasPrefix(wrong.Value, "number ") {
		return nil, fmt.Errorf("the %s is out of range", wrong.Value)
	} else if ok || err == nil && p == nil {
		return nil, errors.New(`a publication is a JSON object, such as {"class": "temp", "value": 21}`)
	}
	return p, err
}

// Filter matches the publications that meet all of its conditions.
type Filter []Condition

// Condition compares an attribute with a value: a float64, a string or a bool.
type Condition struct {
	Attribute string
	Value     any
	// less, equal and greater are the results of the comparison that meet it.
	less, equal, greater bool
}

const (
	quoted = `"(?:[^"\\]|\\.)*"|'[^']*'`
	word   = `[^\s,"'=!<>&|{}]+`
)

var (
	operand  = regexp.MustCompile(`^(?:` + quoted + `|` + word + `)`)
	operator = regexp.MustCompile(`^(?:==|!=|<=|>=|=|<|>)`)
	comma    = regexp.MustCompile(`^,`)
)

// Parse reads a filter. An empty one, or "*", matches everything.
func Parse(text string) (Filter, error) {
	if len(text) > MaxLength {
		return nil, fmt.Errorf("the filter is longer than %d bytes", MaxLength)
	}
	body := strings.TrimSpace(text)
	start := strings.Index(text, body)
	if inner, braced := strings.CutPrefix(body, "{"); braced && strings.HasSuffix(inner, "}") {
		body, start = strings.TrimSuffix(inner, "}"), start+1
	}
	rest := strings.TrimSpace(body)
	body = strings.TrimRight(body, " \t\r\n")
	var err error
	take := func(pattern *regexp.Regexp, what string) string {
		token := pattern.FindString(rest)
		if token == "" && err == nil {
			column := utf8.RuneCountInString(text[:start+len(body)-len(rest)]) + 1
			err = fmt.Errorf(`filter %q, column %d: expected %s, as in "class = temp, value > 20"`, text, column, what)
		}
		rest = strings.TrimSpace(rest[len(token):])
		return token
	}
	f := Filter{}
	for err == nil && rest != "" && (rest != "*" || len(f) > 0) {
		if len(f) > 0 {
			take(comma, "a comma")
		}
		attribute := take(operand, "an attribute")
		compare := take(operator, "one of = != < <= > >=")
		value := take(operand, "a value")
		c := Condition{
			Attribute: unquote(attribute), Value: valueOf(value),
			less:    strings.ContainsAny(compare, "<!"),
			equal:   strings.Contains(compare, "=") && compare != "!=",
			greater: strings.ContainsAny(compare, ">!"),
		}
		f = append(f, c)
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

func unquote(token string) string {
	switch {
	case strings.HasPrefix(token, `"`):
		var text string
		if err := json.Unmarshal([]byte(token), &text); err == nil {
			return text
		}
		return token[1 : len(token)-1]
	case strings.HasPrefix(token, "'"):
		return token[1 : len(token)-1]
	}
	return token
}

func valueOf(token string) any {
	var value any
	if err := json.Unmarshal([]byte(token), &value); err == nil {
		switch value.(type) {
		case float64, bool:
			return value
		}
	}
	return unquote(token)
}

// Matches reports whether a publication meets the filter. An attribute that is
// absent, or of another type than the value, meets no condition.
func (f Filter) Matches(p Publication) bool {
	for i := range f {
		c := &f[i]
		order, comparable := compare(p[c.Attribute], c.Value)
		if !comparable || !(order < 0 && c.less || order == 0 && c.equal || order > 0 && c.greater) {
			return false
		}
	}
	return true
}

func compare(x, y any) (order int, comparable bool) {
	switch x := x.(type) {
	case float64:
		y, ok := y.(float64)
		return cmp.Compare(x, y), ok
	case string:
		y, ok := y.(string)
		return cmp.Compare(x, y), ok
	case bool:
		y, ok := y.(bool)
		rank := map[bool]int{true: 1}
		return cmp.Compare(rank[x], rank[y]), ok
	}
	return 0, false
}

// Key is an attribute with a value, by which filters can be indexed.
type Key struct {
	Attribute string
	Value     any
}

// Key returns something that every match has, or the zero Key.
func (f Filter) Key() Key {
	for _, c := range f {
		if c.equal && !c.less && !c.greater {
			return Key{c.Attribute, c.Value}
		}
	}
	return Key{}
}

// Keys yields the zero Key, and each that a publication has.
func (p Publication) Keys(yield func(Key) bool) {
	if !yield(Key{}) {
		return
	}
	for attribute, value := range p {
		switch value.(type) {
		case float64, string, bool:
			if !yield(Key{attribute, value}) {
				return
			}
		}
	}
}
