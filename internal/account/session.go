package account

import (
	"context"
	"strings"
	"time"

	"lintel/internal/opaque"
	"lintel/internal/outbox"
	"lintel/storage"
)

// recentFor is how long after a sign-in sensitive changes are allowed.
const recentFor = 10 * time.Minute

// A Proof is what someone has just shown about an account.
type Proof struct {
	userID  string
	epoch   int64
	methods storage.List // RFC 8176 values
	// renews is set if the proof adds to a session rather than being a sign-in.
	renews string
}

func passwordProof(user *storage.User) Proof {
	return Proof{userID: user.ID, epoch: user.Epoch, methods: storage.List{"pwd"}}
}

// StartSession is the one place that decides whether a browser gets a session.
// It returns the session's new cookie value.
//
// If the browser has a session of the same account, that one goes on under its
// sid. If it has another account's, that one ends.
func (s *Service) StartSession(ctx context.Context, v Visitor, proof Proof, previous *storage.Session) (cookie string, err error) {
	cookie = opaque.Token()
	err = s.Store.Write(ctx, func(ctx context.Context, tx *storage.Tx) error {
		user, err := storage.Optional(tx.LockUser(ctx, proof.userID))
		if err != nil {
			return err
		}
		if user == nil || user.Epoch != proof.epoch {
			return ErrInvalidCredentials // They changed while they were being checked.
		}
		if err := mayEnter(user); err != nil {
			return err
		}

		session, err := s.carryOver(ctx, tx, v, user, previous)
		if err != nil {
			return err
		}
		if proof.renews != "" {
			if session == nil || session.ID != proof.renews {
				return ErrSignInAgain
			}
			session.CookieHash, session.Methods = opaque.Hash(cookie), session.Methods.With(proof.methods...)
			return tx.UpdateSession(ctx, session)
		}

		save := tx.UpdateSession
		if session == nil {
			session, save = &storage.Session{ID: opaque.ID(), UserID: user.ID}, tx.CreateSession
		}
		session.CookieHash, session.Methods = opaque.Hash(cookie), proof.methods
		session.IP, session.UserAgent = v.address(), v.UserAgent
		session.AuthTime = storage.Now()
		session.ExpiresAt = session.AuthTime.Add(s.Config.Lifetimes.Session)
		if err := save(ctx, session); err != nil {
			return err
		}
		return s.record(ctx, tx, v, EventSignIn, user, strings.Join(proof.methods, " "))
	})
	return cookie, err
}

// carryOver returns the browser's previous session if it can go on as user's.
func (s *Service) carryOver(ctx context.Context, tx *storage.Tx, v Visitor, user *storage.User, previous *storage.Session) (*storage.Session, error) {
	switch {
	case previous == nil:
		return nil, nil
	case previous.UserID == user.ID:
		return storage.Optional(tx.LockSession(ctx, previous.ID))
	default:
		return nil, s.signOut(ctx, tx, v, previous.User, previous.ID)
	}
}

// SignOut ends one of a user's sessions. Any other ID is ignored.
func (s *Service) SignOut(ctx context.Context, v Visitor, user *storage.User, sessionID string) error {
	return s.Store.Write(ctx, func(ctx context.Context, tx *storage.Tx) error {
		session, err := storage.Optional(tx.LockSession(ctx, sessionID))
		if err != nil || session == nil || session.UserID != user.ID {
			return err
		}
		return s.signOut(ctx, tx, v, user, sessionID)
	})
}

func (s *Service) signOut(ctx context.Context, tx *storage.Tx, v Visitor, user *storage.User, sessionID string) error {
	if err := s.endSession(ctx, tx, sessionID); err != nil {
		return err
	}
	return s.record(ctx, tx, v, "sign_out", user, "")
}

// endSession is how every session ends, so that its apps always hear of it.
func (s *Service) endSession(ctx context.Context, tx *storage.Tx, id string) error {
	session, err := storage.Optional(tx.DeleteSession(ctx, id))
	if session == nil {
		return err
	}
	return s.notifyApps(ctx, tx, session, session.ClientIDs...)
}

func (s *Service) notifyApps(ctx context.Context, tx *storage.Tx, session *storage.Session, clientIDs ...string) error {
	for _, id := range clientIDs {
		if client := s.Config.Client(id); client == nil || client.BackchannelLogoutURI == "" {
			continue
		}
		if err := s.Outbox.QueueLogout(ctx, tx, outbox.Logout{ClientID: id, UserID: session.UserID, SessionID: session.ID}); err != nil {
			return err
		}
	}
	return nil
}

// endAccess voids all that was handed out for a locked account: its sessions
// but one, its grants, its links, and the sign-ins that are under way.
func (s *Service) endAccess(ctx context.Context, tx *storage.Tx, user *storage.User, keepSessionID string) error {
	user.Epoch++
	sessions, err := tx.SessionsOf(ctx, user.ID)
	if err != nil {
		return err
	}
	for _, session := range sessions {
		if session.ID == keepSessionID {
			continue
		}
		if err := s.endSession(ctx, tx, session.ID); err != nil {
			return err
		}
	}
	// After the sessions, which could otherwise make new grants meanwhile.
	if err := tx.DeleteGrantsOf(ctx, user.ID); err != nil {
		return err
	}
	return tx.SpendLinksOf(ctx, user.ID)
}

// SweepSessions ends the sessions that have run out, in small batches.
func (s *Service) SweepSessions(ctx context.Context) error {
	for {
		expired, err := s.Store.ExpiredSessions(ctx, 100)
		if len(expired) == 0 {
			return err
		}
		err = s.Store.Write(ctx, func(ctx context.Context, tx *storage.Tx) error {
			for _, session := range expired {
				if err := s.endSession(ctx, tx, session.ID); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
}

// RequireRecent refuses with ErrSignInAgain unless a session may make sensitive changes.
func RequireRecent(session *storage.Session) error {
	if session.AuthTime.Add(recentFor).Passed() {
		return ErrSignInAgain
	}
	return nil
}
