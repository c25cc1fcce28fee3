package deploy

import (
	"errors"
	"testing"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/pddl"
)

// twoShifts returns a plan that takes a broker along the path a-b-c.
func twoShifts(name string) *itt.PlanFile {
	brokers := []string{name, "a", "b", "c"}
	return &itt.PlanFile{
		Current: &itt.Topology{Brokers: brokers, Links: [][2]int{{0, 1}, {1, 2}, {2, 3}}},
		Goal:    &itt.Topology{Brokers: brokers, Links: [][2]int{{0, 3}, {1, 2}, {2, 3}}},
		Plan: &pddl.Plan{Steps: [][]pddl.Call{
			{{Name: "shift", Args: []string{name, "a", "b"}}},
			{{Name: "shift", Args: []string{name, "b", "c"}}},
		}},
	}
}

// Stores of layout 1 hold these digests, and a plan is resumed only if it has the same.
func TestDigestsOfLayout1(t *testing.T) {
	for _, c := range []struct{ name, digest string }{
		{"plain", "e097733d0fea59457e78701af1acc20c8d06df14cf52668ee9e3b521a5d6486c"},
		{"two words", "cd4502e4c9ff8dec9d7eaf273f1228849493f9390a02151fd042638a37edf26f"},
		{"(round)", "52a2b3cbd3546e314ab5143c0d699b8223a7620b7b043e6b2b9aedf3eb24babb"},
		{"[square]", "e7e3cf430291a024a405c1db3dc1ef0d0f26ae1f1e33d9baedd9bad995c40dc4"},
		{"semi;colon", "6a567d4fd71cbe85684922b651feaa0b25105afef2393f50762c722f24c15805"},
		{"say\"so", "e95d8b32d278f52a0a1ecc0d6cc9a03e9499284345cee31abf8f08117842564f"},
		{"back\\slash", "bb3fb41f30449b288383d15748b862f7a8240228091f1b20336f247833929317"},
		{"back\\slash and space", "66f1e013ce7b14612bad8b54606b8de6f7e7056062dc15ff02efcb5adf6e4823"},
		{"tab\t", "7d2bcf5a6a7a4304e67e769a2e271aa64f40d6dde6651bee2a1ec0fa2a3bfdaa"},
		{"line\nbreak", "6a5c6fc69f3b84cfb7ddb495c4e6908cb63fc68bb6e2bc56df6deb1f6aacb8f9"},
		{"nul\x00", "61346e56c345ed430e930c163237b76392ce9b19db8c104dd716d720714e81df"},
		{"bell\a", "b14bce9396089a2beed6dad82fc965e17f288ab6470a7e03d3386e81dd708252"},
		{"del\x7f", "a13ff23b9c0baac2e95748179e8e60b9878a171d52d30243ae64dc8bf7fa746f"},
		{"N\u00eemes", "c8b5113f152356f0585521b029ac209e25c5208ba4edb36ff254e83b43541b30"},
		{"Ni\u0302mes", "c12da7b3af2ab956c07e1d63daed3e5eef480204c853381bd205e16ba4b9eb9c"},
		{"\u6771\u4eac (east)", "8d1a3eea156f13c5e585ce1e9123907e85688170cd75b06b500206fce11040af"},
		{"no\u00a0break", "76c3bf0ac39290e453c7d5b3960e19ad7d6a06b6e8236eb44821c3659c911fdf"},
		{"zero\u200bwidth", "ddca1360443fda8c3a72d3b7c3ae864da0ce8257f354b28f16fb7aa598df32ab"},
		{"\U0001f600", "674cee6cf6736f4ad15739bc4889a858ea62a3b475a4e7c9b93b900c19c63106"},
		{"tag\U000e0001", "de3d30ba598322805a2307137e9c0133d53e5c2ce4a569d07f9bc91d776c954b"},
		{"\ufffd", "1e1383e1d7e24854abfb09a0fdad68c23b34c00788fa173f953697785378288c"},
	} {
		p, err := compile(twoShifts(c.name))
		if err != nil {
			t.Errorf("%+q: %v", c.name, err)
		} else if p.digest != c.digest {
			t.Errorf("%+q: got %s, want %s", c.name, p.digest, c.digest)
		}
	}
}

func TestNamesThatHaveNoDigest(t *testing.T) {
	for _, name := range []string{"", "bad\xff", "cut\xe6\x9d short"} {
		if _, err := compile(twoShifts(name)); !errors.Is(err, ErrRefused) {
			t.Errorf("%+q: got %v, want a refusal", name, err)
		}
	}
}
