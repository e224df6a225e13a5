package account

import (
	"cmp"
	"context"
	"encoding/base64"
	"fmt"

	"lintel/internal/config"
	"lintel/internal/opaque"
	"lintel/internal/passkey"
	"lintel/storage"
)

// factorID names a factor by its account's handle, so that no account can claim
// another's, and by what tells it from the account's others of its kind.
func factorID(handle []byte, kind string, credentialID []byte) string {
	return base64.RawURLEncoding.EncodeToString(opaque.Hash(fmt.Sprintf("%x %s %x", handle, kind, credentialID)))
}

func (s *Service) newFactor(userID, kind string, credentialID, data []byte) *storage.Factor {
	return &storage.Factor{
		ID: factorID(passkey.Handle(userID), kind, credentialID), UserID: userID, Kind: kind,
		Sealed: s.Keyring.Seal(storage.SealedFactor, data), CreatedAt: storage.Now(),
	}
}

// A factorChange is a change that also sees the account's factors.
type factorChange func(context.Context, *storage.Tx, *storage.User, storage.Factors) error

func withFactors(apply factorChange) change {
	return func(ctx context.Context, tx *storage.Tx, user *storage.User) error {
		factors, err := tx.FactorsOf(ctx, user.ID)
		if err != nil {
			return err
		}
		return apply(ctx, tx, user, factors)
	}
}

// changeFactors runs a change for a session that has signed in recently.
func (s *Service) changeFactors(ctx context.Context, v Visitor, session *storage.Session, limits counters, apply factorChange) error {
	return s.changeAs(ctx, session, inRecentSession(session, v.Sent.once(counted(limits, withFactors(apply)))))
}

// enrol saves a factor that a held session has just shown by these methods. The
// first ends the other sessions, which the password alone had let in.
func (s *Service) enrol(
	ctx context.Context, tx *storage.Tx, v Visitor, session *storage.Session, user *storage.User, others storage.Factors, factor *storage.Factor, methods ...string,
) (added Outcome, err error) {
	if err := tx.SaveFactor(ctx, factor); err != nil {
		return added, err
	}
	if err := s.announce(ctx, tx, v, user, "factor_added", factor.Kind); err != nil {
		return added, err
	}
	if len(others) == 0 {
		if err := s.endSessions(ctx, tx, user, session.ID); err != nil {
			return added, err
		}
	}
	if added.Cookie, err = s.renewSession(ctx, tx, v, session, secondFactor(methods...)...); err != nil {
		return added, err
	}
	if codes := others.One(storage.RecoveryCodes); codes == nil || codes.Counter == 0 {
		added.RecoveryCodes, err = s.newRecoveryCodes(ctx, tx, user, v.Sent)
	}
	return added, err
}

// RemoveFactor takes a passkey or the app from a session's account. The recovery
// codes go with the last of them. Any other ID is ignored. It is never throttled,
// since the passkey may be a thief's.
func (s *Service) RemoveFactor(ctx context.Context, v Visitor, session *storage.Session, id string) error {
	return s.changeFactors(ctx, v, session, nil, func(ctx context.Context, tx *storage.Tx, user *storage.User, factors storage.Factors) error {
		return s.keepingAWayIn(ctx, tx, user, func() error { return s.dropFactor(v, id, errNoChange)(ctx, tx, user, factors) })
	})
}

func (s *Service) dropFactor(v Visitor, id string, ifMissing error) factorChange {
	return func(ctx context.Context, tx *storage.Tx, user *storage.User, factors storage.Factors) (err error) {
		factor := factors.ByID(id)
		switch {
		case factor == nil || factor.Kind == storage.RecoveryCodes:
			return ifMissing
		case factors.Devices() == 1:
			err = s.stepDown(ctx, tx, user)
		default:
			err = tx.DeleteFactor(ctx, id)
		}
		if err != nil {
			return err
		}
		return s.announce(ctx, tx, v, user, "factor_removed", factor.Kind)
	}
}

// stepDown removes a locked account's factors, and what they had earned. Its sessions
// count as one factor, and apps with require_mfa have its user enrol again.
func (s *Service) stepDown(ctx context.Context, tx *storage.Tx, user *storage.User) error {
	user.Epoch++
	var strict []string
	for _, client := range s.Config.Clients {
		if client.RequireMFA {
			strict = append(strict, client.ID)
		}
	}
	err := editSessions(ctx, tx, user, func(session *storage.Session) error {
		session.Methods = session.Methods.Without(MethodMFA)
		return s.leave(ctx, tx, session, strict...)
	})
	if err != nil {
		return err
	}
	if err := endGrantsIf(ctx, tx, user.ID, s.isStrict); err != nil {
		return err
	}
	return tx.DeleteFactorsOf(ctx, user.ID)
}

// isStrict reports whether a grant opens an app or an API that asks for a second factor.
func (s *Service) isStrict(grant *storage.Grant) bool {
	client := cmp.Or(s.Config.Grantee(grant.ClientID), new(config.Client))
	if len(grant.Resources) == 0 {
		return anyRequiresMFA(s.Config.Guards(client, client.Resources)) // Any of them may be added at the token endpoint.
	}
	return anyRequiresMFA(s.Config.Guards(client, grant.Resources))
}
