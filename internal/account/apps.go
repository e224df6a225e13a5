package account

import (
	"cmp"
	"context"

	"lintel/storage"
)

// Enter notes that a session has entered an app, so that the app shows on the
// dashboard and hears when the session ends. It writes only the first time.
func (s *Service) Enter(ctx context.Context, tx *storage.Tx, v Visitor, session *storage.Session, clientID string) error {
	if session.ClientIDs.Has(clientID) {
		return nil
	}
	current, err := tx.LockSession(ctx, session.ID)
	if err != nil {
		return err
	}
	current.ClientIDs = current.ClientIDs.With(clientID)
	if err := tx.UpdateSession(ctx, current); err != nil {
		return err
	}
	if err := tx.Connect(ctx, session.UserID, clientID); err != nil {
		return err
	}
	return s.Record(ctx, tx, v, AppEvent("app_entered", session, clientID))
}

// Consent remembers that a session's user agreed to give an app these scopes.
func (s *Service) Consent(ctx context.Context, tx *storage.Tx, v Visitor, session *storage.Session, clientID string, scopes []string) error {
	earlier, err := storage.Optional(tx.Connection(ctx, session.UserID, clientID))
	if err != nil {
		return err
	}
	connection := cmp.Or(earlier, &storage.Connection{UserID: session.UserID, ClientID: clientID, CreatedAt: storage.Now()})
	connection.Consented, connection.Scopes = true, connection.Scopes.With(scopes...)
	if err := tx.SaveConnection(ctx, connection); err != nil {
		return err
	}
	return s.Record(ctx, tx, v, AppEvent("consent_given", session, clientID))
}

// RevokeApp ends an app's grants and consent for a session's user, and signs
// them out of it.
func (s *Service) RevokeApp(ctx context.Context, v Visitor, session *storage.Session, clientID string) error {
	return s.changeUser(ctx, session.UserID, func(ctx context.Context, tx *storage.Tx, user *storage.User) error {
		if connection, err := storage.Optional(tx.Connection(ctx, user.ID, clientID)); connection == nil {
			return err
		}
		sessions, err := tx.SessionsOf(ctx, user.ID)
		if err != nil {
			return err
		}
		for _, each := range sessions {
			if err := s.leave(ctx, tx, each.ID, clientID); err != nil {
				return err
			}
		}
		if err := tx.DeleteConnection(ctx, user.ID, clientID); err != nil {
			return err
		}
		return s.Record(ctx, tx, v, AppEvent("app_revoked", session, clientID))
	})
}

func (s *Service) leave(ctx context.Context, tx *storage.Tx, sessionID, clientID string) error {
	session, err := storage.Optional(tx.LockSession(ctx, sessionID))
	if session == nil || !session.ClientIDs.Has(clientID) {
		return err
	}
	session.ClientIDs = session.ClientIDs.Without(clientID)
	if err := tx.UpdateSession(ctx, session); err != nil {
		return err
	}
	return s.notifyApps(ctx, tx, session, clientID)
}

// AppEvent describes what a session did with an app.
func AppEvent(kind string, session *storage.Session, clientID string) storage.Event {
	return storage.Event{Kind: kind, UserID: session.UserID, Email: session.User.Email, ClientID: clientID}
}
