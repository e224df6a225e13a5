package passkey

import (
	"encoding/base64"
	"encoding/json"
	"errors"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"
)

// challengeEncoding is how challenges come and go, as in a browser's client data.
var challengeEncoding = base64.RawURLEncoding

// RequestOptions returns the JSON for navigator.credentials.get. With no allowed
// credentials it asks for any passkey of the site, and for user verification.
func (s Site) RequestOptions(challenge string, allowed []Credential) ([]byte, error) {
	party, err := s.relyingParty()
	if err != nil {
		return nil, err
	}
	raw, err := challengeEncoding.DecodeString(challenge)
	if err != nil {
		return nil, err
	}
	request, _, err := party.BeginDiscoverableLogin(
		webauthn.WithChallenge(raw), webauthn.WithAllowedCredentials(descriptors(allowed)), webauthn.WithUserVerification(verification(len(allowed) == 0)))
	if err != nil {
		return nil, err
	}
	return json.Marshal(request.Response)
}

func verification(alone bool) protocol.UserVerificationRequirement {
	if alone {
		return protocol.VerificationRequired
	}
	return protocol.VerificationPreferred
}

// An Assertion is what navigator.credentials.get returned, not yet verified.
type Assertion struct {
	Challenge    string
	CredentialID []byte
	// Handle is empty from a security key that does not store its passkeys.
	Handle []byte

	parsed *protocol.ParsedCredentialAssertionData
}

// ReadAssertion decodes a browser's answer.
func ReadAssertion(answer string) (Assertion, error) {
	parsed, err := protocol.ParseCredentialRequestResponseBytes([]byte(answer))
	if err != nil {
		return Assertion{}, refused(err)
	}
	return Assertion{parsed.Response.CollectedClientData.Challenge, parsed.RawID, parsed.Response.UserHandle, parsed}, nil
}

// Verify checks an assertion against an account's credential, and returns the new
// signature count. A passkey that stands alone must have verified its user.
func (s Site) Verify(a Assertion, userID string, credential Credential, counter int64, alone bool) (int64, error) {
	party, err := s.relyingParty()
	if err != nil {
		return 0, err
	}
	user := owner{handle: Handle(userID), credentials: []webauthn.Credential{{
		ID: credential.ID, PublicKey: credential.PublicKey, Flags: webauthn.CredentialFlags{BackupEligible: credential.Synced},
	}}}
	_, err = party.ValidateLogin(user, webauthn.SessionData{Challenge: a.Challenge, UserID: user.handle, UserVerification: verification(alone)}, a.parsed)
	if err != nil {
		return 0, refused(err)
	}
	// WebAuthn §6.1.1. An authenticator that does not count always says zero.
	count := int64(a.parsed.Response.AuthenticatorData.Counter)
	if counter != 0 && count <= counter {
		return 0, refused(errors.New("its signature count did not rise, so it may have been cloned"))
	}
	return count, nil
}
