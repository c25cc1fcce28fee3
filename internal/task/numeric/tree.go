package numeric

import (
	"math"
	"math/bits"
	"slices"

	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/states"
)

// Packer writes a state into few words: a whole fluent takes only the bits that its range needs.
type Packer struct {
	// Words is the length of a packed state.
	Words  int
	facts  int // how many words the facts take
	fields []field
}

// field is where a fluent is kept.
type field struct {
	word  int32
	shift uint8
	mask  uint64 // all ones for a float64 as it is
	least float64
}

// NewPacker lays out the states of a task.
func (t *Task) NewPacker() *Packer {
	p := &Packer{facts: len(t.Logic.Start())}
	word, used := p.facts-1, 64
	for _, f := range t.Fluents {
		width := 64
		if f.Whole && -MaxWhole/2 < f.Range.Least && f.Range.Most < MaxWhole/2 {
			width = max(bits.Len64(uint64(f.Range.Most-f.Range.Least)), 1)
		}
		if used+width > 64 {
			word, used = word+1, 0
		}
		p.fields = append(p.fields, field{int32(word), uint8(used), math.MaxUint64 >> (64 - width), f.Range.Least})
		used += width
	}
	p.Words = word + 1
	return p
}

// Pack writes a reachable state into words.
func (p *Packer) Pack(s State, words []uint64) {
	copy(words, s.State)
	clear(words[p.facts:p.Words])
	for i, f := range p.fields {
		if f.mask == math.MaxUint64 {
			words[f.word] = math.Float64bits(s.Values[i])
		} else {
			words[f.word] |= uint64(int64(s.Values[i]-f.least)) << f.shift
		}
	}
}

// Unpack reads words into a state.
func (p *Packer) Unpack(words []uint64, s State) {
	copy(s.State, words)
	for i, f := range p.fields {
		if f.mask == math.MaxUint64 {
			s.Values[i] = math.Float64frombits(words[f.word])
		} else {
			s.Values[i] = float64(int64(words[f.word]>>f.shift&f.mask)) + f.least
		}
	}
}

// Tree holds the states met so far, each once, with the best known way to it. Its first is [states.Root].
type Tree struct {
	Nodes []states.Node // by ID

	task   *Task
	packer *Packer
	states *tuple.Set[uint64]
	words  []uint64 // scratch space
}

// NewTree returns a tree of one state. All its states must be reachable from the task's initial one.
func (t *Task) NewTree(root State) *Tree {
	p := t.NewPacker()
	tree := &Tree{task: t, packer: p, states: tuple.NewSet[uint64](p.Words), words: make([]uint64, p.Words)}
	tree.Add(root, states.Node{Parent: -1, Action: -1})
	return tree
}

// Add records a state with the way to it, unless the state is known.
func (t *Tree) Add(s State, way states.Node) (id states.ID, isNew bool) {
	t.packer.Pack(s, t.words)
	id, isNew = t.states.Add(t.words)
	if isNew {
		t.Nodes = append(t.Nodes, way)
	}
	return id, isNew
}

// Find returns the ID of a state, or -1.
func (t *Tree) Find(s State) states.ID {
	t.packer.Pack(s, t.words)
	return t.states.Find(t.words)
}

// Load writes a state of the tree into s.
func (t *Tree) Load(id states.ID, s State) { t.packer.Unpack(t.states.At(id), s) }

// Path returns the actions from the root to a state.
func (t *Tree) Path(id states.ID) []int {
	plan := []int{}
	for ; id != states.Root; id = t.Nodes[id].Parent {
		plan = append(plan, int(t.Nodes[id].Action))
	}
	slices.Reverse(plan)
	return plan
}

// Work is about what it takes to add, find or load a state.
func (t *Tree) Work() work.Units { return work.Units(100 + 2*len(t.packer.fields) + 5*t.packer.Words) }

// Bytes returns the memory that the tree holds.
func (t *Tree) Bytes() int64 { return t.states.Bytes() + 16*int64(cap(t.Nodes)) + t.task.NamedBytes() }
