package account

import (
	"cmp"
	"context"
	"strings"
	"time"

	"lintel/internal/opaque"
	"lintel/storage"
)

// recentFor is how long after a sign-in sensitive changes are allowed.
const recentFor = 10 * time.Minute

// The methods of RFC 8176.
const (
	methodPassword    = "pwd"
	methodCode        = "otp"
	methodHardwareKey = "hwk"
	methodSoftwareKey = "swk"
	methodPresence    = "user"
	// MethodMFA is among the methods of a sign-in that showed two factors.
	MethodMFA = "mfa"
)

// A Proof is what someone has just shown about an account.
type Proof struct {
	userID  string
	epoch   int64
	methods storage.List
	// renews is set if the proof adds to a session rather than being a sign-in.
	renews string
}

func passwordProof(user *storage.User) Proof {
	return Proof{userID: user.ID, epoch: user.Epoch, methods: storage.List{methodPassword}}
}

func renewal(user *storage.User, session *storage.Session) Proof {
	return Proof{userID: user.ID, epoch: user.Epoch, renews: session.ID}
}

// withFactor returns the proof once a second factor was shown as well.
func (p Proof) withFactor(methods ...string) Proof {
	p.methods = p.methods.With(methods...).With(MethodMFA)
	return p
}

// StartSession is the one place that decides whether a browser gets a session.
// It returns the session's new cookie value, or a refusal, or a *SecondStepError.
//
// If the browser has a session of the same account, that one goes on under its
// sid. If it has another account's, that one ends.
func (s *Service) StartSession(ctx context.Context, v Visitor, proof Proof, previous *storage.Session) (string, error) {
	cookie, halfway := opaque.Token(), false
	err := s.Store.Write(ctx, func(ctx context.Context, tx *storage.Tx) error {
		user, err := lockProven(ctx, tx, proof)
		if err != nil {
			return err
		}
		if proof.renews != "" {
			return s.renewSession(ctx, tx, v, user, proof, previous, cookie)
		}
		if halfway, err = lacksFactor(ctx, tx.Reader, user.ID, proof.methods); err != nil {
			return err
		}
		if halfway {
			return s.record(ctx, tx, v, "second_step_asked", user, "")
		}
		return s.signIn(ctx, tx, v, user, proof, previous, cookie)
	})
	if err == nil && halfway {
		return "", s.askForSecondStep(proof)
	}
	return cookie, err
}

// lockProven returns a proof's account, if the proof still holds and it may sign in.
func lockProven(ctx context.Context, tx *storage.Tx, proof Proof) (*storage.User, error) {
	user, err := storage.Optional(tx.LockUser(ctx, proof.userID))
	if err != nil {
		return nil, err
	}
	if user == nil || user.Epoch != proof.epoch {
		return nil, ErrInvalidCredentials // They changed while they were being checked.
	}
	return user, mayEnter(user)
}

// lacksFactor reports whether an account has a second factor that methods do not show.
func lacksFactor(ctx context.Context, from storage.Reader, userID string, methods storage.List) (bool, error) {
	if methods.Has(MethodMFA) {
		return false, nil
	}
	factors, err := from.FactorsOf(ctx, userID)
	return len(factors) > 0, err
}

func (s *Service) signIn(ctx context.Context, tx *storage.Tx, v Visitor, user *storage.User, proof Proof, previous *storage.Session, cookie string) error {
	session, err := s.carryOver(ctx, tx, v, user, previous)
	if err != nil {
		return err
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
	if err := mark(ctx, tx, v, user.ID, knownFor); err != nil {
		return err
	}
	return s.record(ctx, tx, v, EventSignIn, user, strings.Join(proof.methods, " "))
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

// renewSession gives a session a new cookie and the proof's methods. Its time of
// sign-in stays.
func (s *Service) renewSession(ctx context.Context, tx *storage.Tx, v Visitor, user *storage.User, proof Proof, previous *storage.Session, cookie string) error {
	if previous == nil || previous.ID != proof.renews {
		return ErrSignInAgain
	}
	session, err := storage.Optional(tx.LockSession(ctx, proof.renews))
	if session == nil {
		return cmp.Or(err, ErrSignInAgain)
	}
	session.CookieHash, session.Methods = opaque.Hash(cookie), session.Methods.With(proof.methods...)
	if err := tx.UpdateSession(ctx, session); err != nil || previous.Methods.Has(MethodMFA) || !proof.methods.Has(MethodMFA) {
		return err
	}
	return s.record(ctx, tx, v, "stepped_up", user, strings.Join(session.Methods, " "))
}

// RequireRecent refuses with ErrSignInAgain unless a session may make sensitive
// changes: its sign-in was just now, and would be enough today.
func (s *Service) RequireRecent(ctx context.Context, session *storage.Session) error {
	return requireRecent(ctx, s.Store.Reader, session)
}

func requireRecent(ctx context.Context, from storage.Reader, session *storage.Session) error {
	weak, err := lacksFactor(ctx, from, session.UserID, session.Methods)
	if err == nil && (weak || session.AuthTime.Add(recentFor).Passed()) {
		return ErrSignInAgain
	}
	return err
}
