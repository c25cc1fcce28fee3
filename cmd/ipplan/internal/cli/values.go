package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

// Duration is a flag's value: a Go duration such as 2m30s, or a number of seconds.
type Duration time.Duration

// Set implements pflag.Value.
func (d *Duration) Set(text string) error {
	if seconds, err := strconv.ParseFloat(text, 64); err == nil && seconds >= 0 {
		const century = 100 * 365 * 24 * 3600
		*d = Duration(math.Ceil(min(seconds, century) * float64(time.Second)))
		return nil
	}
	value, err := time.ParseDuration(text)
	if err != nil || value < 0 {
		return errors.New("give a time such as 30, 500ms or 5m, or 0 for no limit")
	}
	*d = Duration(value)
	return nil
}

func (d *Duration) String() string { return Number(time.Duration(*d).Seconds()) + "s" }

// Type implements pflag.Value.
func (*Duration) Type() string { return "time" }

// Size is a flag's value in bytes: a number with K, M, G or T, each a power of
// 1024 whether or not B or iB follows, or a bare number of MiB.
type Size int64

var sizeUnits = map[string]float64{
	"": 1 << 20, "b": 1,
	"k": 1 << 10, "kb": 1 << 10, "kib": 1 << 10,
	"m": 1 << 20, "mb": 1 << 20, "mib": 1 << 20,
	"g": 1 << 30, "gb": 1 << 30, "gib": 1 << 30,
	"t": 1 << 40, "tb": 1 << 40, "tib": 1 << 40,
}

// Set implements pflag.Value.
func (s *Size) Set(text string) error {
	text = strings.ToLower(text)
	digits := strings.TrimRight(text, "bkmgti")
	n, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	unit, known := sizeUnits[text[len(digits):]]
	if err != nil || !known || n < 0 || math.IsNaN(n) {
		return errors.New("give a size such as 2G, 500MB or 1024 (MiB), or 0 for no limit")
	}
	*s = Size(math.Ceil(min(n*unit, 1<<60)))
	return nil
}

func (s *Size) String() string {
	if *s == 0 {
		return "0"
	}
	return Number(float64(*s)/(1<<20)) + "MiB"
}

// Type implements pflag.Value.
func (*Size) Type() string { return "size" }

// CountVar adds a flag that takes a whole number of 0 or more.
func CountVar(cmd *cobra.Command, p *int, name, usage string) {
	cmd.Flags().Var((*count)(p), name, usage)
}

type count int

func (c *count) Set(text string) error {
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil || n < 0 {
		return fmt.Errorf("give a whole number from 0 to %d", math.MaxInt32)
	}
	*c = count(n)
	return nil
}

func (c *count) String() string { return strconv.Itoa(int(*c)) }
func (*count) Type() string     { return "n" }

// ChoiceVar adds a flag that takes one of some words, of which the first is the default.
func ChoiceVar[T ~string](cmd *cobra.Command, p *T, name, usage string, words ...T) {
	*p = words[0]
	OptionalChoiceVar(cmd, p, name, usage, words...)
}

// OptionalChoiceVar is like [ChoiceVar], without a default.
func OptionalChoiceVar[T ~string](cmd *cobra.Command, p *T, name, usage string, words ...T) {
	c := &choice[T]{value: p}
	for _, w := range words {
		c.words = append(c.words, string(w))
	}
	cmd.Flags().Var(c, name, usage)
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.words, cobra.ShellCompDirectiveNoFileComp))
}

type choice[T ~string] struct {
	value *T
	words []string
}

func (c *choice[T]) Set(text string) error {
	if !slices.Contains(c.words, text) {
		return errors.New("give " + strings.Join(c.words, " or "))
	}
	*c.value = T(text)
	return nil
}

func (c *choice[T]) String() string { return string(*c.value) }
func (c *choice[T]) Type() string   { return strings.Join(c.words, "|") }

// Number formats x in full, without an exponent.
func Number(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// Count returns a number with its noun, such as "1 step" or "2 steps".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// DescribePlan returns the size of a plan in words.
func DescribePlan(steps, actions int, cost float64) string {
	return fmt.Sprintf("%s, %s, cost %s", Count(steps, "step"), Count(actions, "action"), Number(cost))
}
