package network

// A spellings maps the text of labels to their numbers. Once there are many, a look-up costs what it misses
// the cache. So a short label, as most are, is held in the map itself, and not behind a pointer.
type spellings struct {
	short map[shortLabel]int32
	long  map[string]int32
}

// A shortLabel is a length, and then that many bytes.
type shortLabel [16]byte

func asShort[T string | []byte](text T) (key shortLabel, fits bool) {
	key[0] = byte(len(text))
	return key, copy(key[1:], text) == len(text)
}

func (s *spellings) find(text []byte) (id int32, ok bool) {
	if key, fits := asShort(text); fits {
		id, ok = s.short[key]
	} else {
		id, ok = s.long[string(text)]
	}
	return id, ok
}

func (s *spellings) add(text string, id int32) {
	if s.short == nil {
		s.short, s.long = map[shortLabel]int32{}, map[string]int32{}
	}
	if key, fits := asShort(text); fits {
		s.short[key] = id
	} else {
		s.long[text] = id
	}
}
