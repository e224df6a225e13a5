// Package keyring encrypts and authenticates data under keys derived from the
// configured secrets. The first secret seals, and any of them opens.
//
// A sealed value is a 4-byte key ID, a 24-byte nonce and XChaCha20-Poly1305
// ciphertext. Its purpose is authenticated, so a value sealed for one use
// cannot be presented for another.
package keyring

import (
	"bytes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"

	"golang.org/x/crypto/chacha20poly1305"
)

const (
	idSize     = 4
	headerSize = idSize + chacha20poly1305.NonceSizeX
)

// ErrUnreadable means that a value was altered, or sealed for another purpose
// or under another secret.
var ErrUnreadable = errors.New("the value was not sealed under a configured secret")

// Strict decoding gives each sealed value one spelling.
var encoding = base64.RawURLEncoding.Strict()

// A Keyring holds one set of keys for each secret.
type Keyring struct{ keys []key }

type key struct {
	id   []byte
	aead cipher.AEAD
	mac  []byte
}

// New derives a keyring from secrets, the newest first.
func New(secrets ...string) (*Keyring, error) {
	if len(secrets) == 0 {
		return nil, errors.New("a keyring needs a secret")
	}
	var ring Keyring
	for _, secret := range secrets {
		derived, err := hkdf.Key(sha256.New, []byte(secret), nil, "lintel keyring 1", 64+idSize)
		if err != nil {
			return nil, err
		}
		aead, err := chacha20poly1305.NewX(derived[:32])
		if err != nil {
			return nil, err
		}
		ring.keys = append(ring.keys, key{aead: aead, mac: derived[32:64], id: derived[64:]})
	}
	return &ring, nil
}

// IDs returns, for each secret in order, the prefix of the values it seals.
func (r *Keyring) IDs() [][]byte {
	ids := make([][]byte, len(r.keys))
	for i, k := range r.keys {
		ids[i] = k.id
	}
	return ids
}

// Seal encrypts plaintext for one purpose.
func (r *Keyring) Seal(purpose string, plaintext []byte) []byte {
	k := r.keys[0]
	header := make([]byte, headerSize, headerSize+len(plaintext)+k.aead.Overhead())
	copy(header, k.id)
	nonce := header[idSize:]
	rand.Read(nonce)
	return k.aead.Seal(header, nonce, plaintext, []byte(purpose))
}

// Open reverses Seal.
func (r *Keyring) Open(purpose string, sealed []byte) ([]byte, error) {
	for _, k := range r.keys {
		if len(sealed) < headerSize || !bytes.HasPrefix(sealed, k.id) {
			continue
		}
		if plaintext, err := k.aead.Open(nil, sealed[idSize:headerSize], sealed[headerSize:], []byte(purpose)); err == nil {
			return plaintext, nil
		}
	}
	return nil, ErrUnreadable
}

// Encode seals value, as JSON, into text that is safe in a URL or a cookie.
func (r *Keyring) Encode(purpose string, value any) (string, error) {
	plaintext, err := json.Marshal(value)
	if err != nil {
		return "", err
	}
	return encoding.EncodeToString(r.Seal(purpose, plaintext)), nil
}

// Decode reverses Encode. It does not check any expiry inside the value.
func (r *Keyring) Decode(purpose, text string, value any) error {
	sealed, err := encoding.DecodeString(text)
	// The decoder skips line breaks, which the length gives away.
	if err != nil || encoding.EncodedLen(len(sealed)) != len(text) {
		return ErrUnreadable
	}
	plaintext, err := r.Open(purpose, sealed)
	if err != nil {
		return err
	}
	return json.Unmarshal(plaintext, value)
}

// Derive returns, for each secret in order, a value that depends on that
// secret, the purpose and the input, and cannot be computed without all three.
func (r *Keyring) Derive(purpose, input string) []string {
	derived := make([]string, len(r.keys))
	for i, k := range r.keys {
		mac := hmac.New(sha256.New, k.mac)
		mac.Write([]byte(purpose + "\x00" + input))
		derived[i] = encoding.EncodeToString(mac.Sum(nil))
	}
	return derived
}

// Reseal moves a sealed value to the first secret.
func (r *Keyring) Reseal(purpose string, sealed []byte) ([]byte, error) {
	plaintext, err := r.Open(purpose, sealed)
	if err != nil {
		return nil, err
	}
	return r.Seal(purpose, plaintext), nil
}
