package itt

import (
	"cmp"
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/ipplan/ipplan/domains/itt/internal/workload"
)

// Workload describes a random transformation, as in the paper's evaluation.
type Workload struct {
	// Size is the number of brokers, from 1 to a million.
	Size int
	// ChangeRatio is the share of the links that the goal replaces, from 0 to 1.
	ChangeRatio float64
	// MaxDegree limits each broker's links in both trees; 0 means 5.
	MaxDegree int
	// Balanced grows the tree level by level, and not at random leaves.
	Balanced bool
	Seed     int64
}

// Generate returns two trees on the brokers "0" to Size-1. The number of links
// that differ is the nearest to the change ratio, unless no such goal is found,
// as for a star whose links should all change. The error matches [ErrInput].
func Generate(w Workload) (current, goal *Topology, err error) {
	const maxSize = 1_000_000
	degree := cmp.Or(w.MaxDegree, 5)
	switch {
	case w.Size < 1 || w.Size > maxSize:
		return nil, nil, inputErrorf("the size must be from 1 to %d brokers, not %d", maxSize, w.Size)
	case !(w.ChangeRatio >= 0 && w.ChangeRatio <= 1):
		return nil, nil, inputErrorf("the change ratio must be from 0 to 1, not %g", w.ChangeRatio)
	case degree < 1 || degree == 1 && w.Size > 2:
		return nil, nil, inputErrorf("no tree of %d brokers has a greatest degree of %d", w.Size, degree)
	}
	brokers := make([]string, w.Size)
	for i := range brokers {
		brokers[i] = strconv.Itoa(i)
	}
	r := rand.New(rand.NewPCG(uint64(w.Seed), uint64(w.Size)))
	links := workload.Tree(r, w.Size, degree, w.Balanced)
	changed := workload.Change(r, links, int(math.Round(w.ChangeRatio*float64(len(links)))), degree)
	return &Topology{Name: "current", Brokers: brokers, Links: links}, &Topology{Name: "goal", Brokers: brokers, Links: changed}, nil
}
