package pddl

// atomID numbers the ground atoms that a replay has met.
type atomID int32

type groundAtom struct {
	predicate int
	args      []Object
	holds     bool
	// While the atom holds, places[0] is its index in relation.all, and
	// places[1+i] that in the list of relation.byArgument[i].
	places []int32
}

// relation holds the true atoms of one predicate.
type relation struct {
	all []atomID
	// byArgument[i] lists the atoms by their i-th argument. It is nil until asked for.
	byArgument []map[Object][]atomID
}

// state is a set of ground atoms. Changing or looking up one takes constant time.
type state struct {
	ids       map[string]atomID
	atoms     []groundAtom
	relations []relation
	key       []byte // scratch space
}

func newState(t *Task) state {
	s := state{ids: make(map[string]atomID, len(t.Init)), relations: make([]relation, len(t.Predicates))}
	for i, p := range t.Predicates {
		s.relations[i].byArgument = make([]map[Object][]atomID, len(p.Params))
	}
	for _, atom := range t.Init {
		s.set(s.intern(atom, nil), true)
	}
	return s
}

// find returns the id of an atom under a binding, if it has one yet.
func (s *state) find(atom Atom, slots []Object) (atomID, bool) {
	var buffer [8]Object
	s.key = appendKey(s.key[:0], atom.Predicate, resolve(buffer[:0], atom.Args, slots))
	id, ok := s.ids[string(s.key)]
	return id, ok
}

// intern returns the id of an atom under a binding.
func (s *state) intern(atom Atom, slots []Object) atomID {
	id, ok := s.find(atom, slots)
	if !ok {
		id = atomID(len(s.atoms))
		s.ids[string(s.key)] = id
		args := resolve(make([]Object, 0, len(atom.Args)), atom.Args, slots)
		s.atoms = append(s.atoms, groundAtom{predicate: atom.Predicate, args: args, places: make([]int32, 1+len(args))})
	}
	return id
}

// resolve appends the objects that terms stand for.
func resolve(objects []Object, terms []Term, slots []Object) []Object {
	for _, term := range terms {
		objects = append(objects, term.Resolve(slots))
	}
	return objects
}

// set makes an atom true or false, and reports whether that is a change.
func (s *state) set(id atomID, holds bool) bool {
	atom := &s.atoms[id]
	if atom.holds == holds {
		return false
	}
	atom.holds = holds
	r := &s.relations[atom.predicate]
	r.all = s.update(r.all, id, 0)
	for i, index := range r.byArgument {
		if index != nil {
			index[atom.args[i]] = s.update(index[atom.args[i]], id, 1+i)
		}
	}
	return true
}

// update adds an atom to a list if it holds, and removes it if not.
func (s *state) update(list []atomID, id atomID, place int) []atomID {
	atom := &s.atoms[id]
	if atom.holds {
		atom.places[place] = int32(len(list))
		return append(list, id)
	}
	last := list[len(list)-1]
	list[atom.places[place]] = last
	s.atoms[last].places[place] = atom.places[place]
	return list[:len(list)-1]
}

// withArgument returns the true atoms of a predicate whose i-th argument is o.
func (s *state) withArgument(predicate, i int, o Object) []atomID {
	r := &s.relations[predicate]
	if r.byArgument[i] == nil {
		index := map[Object][]atomID{}
		for _, id := range r.all {
			arg := s.atoms[id].args[i]
			index[arg] = s.update(index[arg], id, 1+i)
		}
		r.byArgument[i] = index
	}
	return r.byArgument[i][o]
}

// forget makes every atom of a predicate false.
func (s *state) forget(predicate int) {
	for r := &s.relations[predicate]; len(r.all) > 0; {
		s.set(r.all[len(r.all)-1], false)
	}
}
