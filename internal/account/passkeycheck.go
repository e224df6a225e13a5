package account

import (
	"cmp"
	"context"
	"fmt"

	"lintel/internal/passkey"
	"lintel/storage"
)

var errUnknownPasskey = fmt.Errorf("%w: no account has it", passkey.ErrRefused)

// SignInOptions asks a browser for any passkey. It is the same for everyone.
func (s *Service) SignInOptions() ([]byte, error) { return s.requestOptions(signInChallenge, nil) }

// SecondStepOptions asks a browser for one of an account's passkeys.
func (s *Service) SecondStepOptions(step SecondStep) ([]byte, error) {
	return s.requestOptions(secondStepChallenge(step.User), step.Factors)
}

func (s *Service) requestOptions(purpose string, factors storage.Factors) ([]byte, error) {
	challenge, allowed, err := s.ceremony(purpose, factors)
	if err != nil {
		return nil, err
	}
	return s.PasskeySite().RequestOptions(challenge, allowed)
}

// CheckPasskey takes the answer to SignInOptions. A passkey that has verified its
// user is two factors by itself. It cannot be guessed, so it is not throttled.
func (s *Service) CheckPasskey(ctx context.Context, v Visitor, answer string) (proof Proof, err error) {
	assertion, err := passkey.ReadAssertion(answer)
	if err != nil {
		return proof, err
	}
	factor, err := storage.Optional(s.Store.FactorByID(ctx, factorID(assertion.Handle, storage.Passkey, assertion.CredentialID)))
	if factor == nil {
		return proof, cmp.Or(err, errUnknownPasskey)
	}
	var refusal error
	err = s.Store.Write(ctx, func(ctx context.Context, tx *storage.Tx) error {
		user, err := storage.Optional(tx.LockUser(ctx, factor.UserID))
		if user == nil {
			return cmp.Or(err, errUnknownPasskey)
		}
		methods, err := s.usePasskey(ctx, tx, user, assertion, signInChallenge)
		if err != nil {
			return err
		}
		if refusal = mayEnter(user); refusal != nil {
			return s.record(ctx, tx, v, "sign_in_refused", user, refusal.Error())
		}
		proof = Proof{userID: user.ID, epoch: user.Epoch}.withFactor(methods...)
		return nil
	})
	return proof, cmp.Or(err, refusal)
}

// CheckSecondPasskey completes a second step with the answer to SecondStepOptions.
func (s *Service) CheckSecondPasskey(ctx context.Context, step SecondStep, answer string) (Proof, error) {
	assertion, err := passkey.ReadAssertion(answer)
	if err != nil {
		return Proof{}, err
	}
	var methods []string
	err = s.Store.Write(ctx, func(ctx context.Context, tx *storage.Tx) error {
		user, err := lockProven(ctx, tx, step.proof)
		if err == nil {
			methods, err = s.usePasskey(ctx, tx, user, assertion, secondStepChallenge(user))
		}
		return err
	})
	if err != nil {
		return Proof{}, err
	}
	return step.proof.withFactor(methods...), nil
}

// usePasskey verifies an assertion for a locked account, and spends its challenge.
func (s *Service) usePasskey(ctx context.Context, tx *storage.Tx, user *storage.User, assertion passkey.Assertion, purpose string) ([]string, error) {
	factor, err := storage.Optional(tx.FactorByID(ctx, factorID(passkey.Handle(user.ID), storage.Passkey, assertion.CredentialID)))
	if factor == nil {
		return nil, cmp.Or(err, errUnknownPasskey)
	}
	credential, err := s.openPasskey(factor)
	if err != nil {
		return nil, err
	}
	if factor.Counter, err = s.PasskeySite().Verify(assertion, user.ID, credential, factor.Counter, purpose == signInChallenge); err != nil {
		return nil, err
	}
	if err := s.spendChallenge(ctx, tx, purpose, assertion.Challenge); err != nil {
		return nil, err
	}
	factor.UsedAt = storage.Now()
	return passkeyMethods(credential), tx.SaveFactor(ctx, factor)
}
