package clientkey

import (
	"testing"
	"time"

	"lintel/internal/testenv"
)

func TestACertificateGivesItsKeyButAChainIsRefused(t *testing.T) {
	certificate, private := testenv.Certificate(t)
	if keys, err := Parse(certificate); len(keys) != 1 {
		t.Errorf("a certificate: %v", err)
	}
	for _, text := range []string{certificate + certificate, certificate + private} {
		if _, err := Parse(text); err == nil {
			t.Errorf("accepted %s", text)
		}
	}
}

func FuzzNoTextIsAKeyAndAValidAssertion(f *testing.F) {
	f.Add(`{"kty":"OKP","crv":"Ed25519","x":"11qYAYKxCrfVS_7TyWQHOg7hcvPapiMlrwIaaPcHURo"}`, "eyJhbGciOiJFZERTQSJ9.eyJzdWIiOiJhIn0.AAAA")
	f.Add("-----BEGIN PUBLIC KEY-----\nAAAA\n-----END PUBLIC KEY-----", "")
	f.Fuzz(func(t *testing.T, text, compact string) {
		keys, err := Parse(text)
		if (err == nil) != (len(keys) > 0) {
			t.Errorf("%d keys, and %v", len(keys), err)
		}
		if assertion, err := ReadAssertion(compact); err == nil && assertion.Verify(keys, []string{"us"}, time.Now()) == nil {
			t.Error("it was accepted")
		}
	})
}
