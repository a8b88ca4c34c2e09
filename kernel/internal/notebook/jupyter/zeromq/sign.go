package zeromq

import (
	"crypto/hmac"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"sync"
)

// A signer signs messages, and admits each correctly signed one once.
type signer struct {
	hash func() hash.Hash
	key  []byte

	mu            sync.Mutex
	recent, older map[string]bool // signatures
}

const remembered = 1 << 16

func newSigner(scheme, key string) (*signer, error) {
	s := &signer{key: []byte(key), recent: map[string]bool{}}
	switch scheme {
	case "hmac-sha256", "":
		s.hash = sha256.New
	case "hmac-sha512":
		s.hash = sha512.New
	default:
		return nil, fmt.Errorf("the signature scheme must be hmac-sha256 or hmac-sha512, not %q", scheme)
	}
	return s, nil
}

// sign returns the signature of a message's four parts. With no key, the protocol has none.
func (s *signer) sign(parts [][]byte) []byte {
	if len(s.key) == 0 {
		return nil
	}
	mac := hmac.New(s.hash, s.key)
	for _, part := range parts {
		mac.Write(part)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}

func (s *signer) verify(signature []byte, parts [][]byte) error {
	if len(s.key) == 0 {
		return nil
	}
	if !hmac.Equal(signature, s.sign(parts)) {
		return errors.New("its signature is wrong")
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.recent[string(signature)] || s.older[string(signature)] {
		return errors.New("it repeats an earlier one")
	}
	if len(s.recent) >= remembered {
		s.older, s.recent = s.recent, map[string]bool{}
	}
	s.recent[string(signature)] = true
	return nil
}
