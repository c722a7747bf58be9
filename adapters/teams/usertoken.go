package teams

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"github.com/satchel/satchel/bot"
)

var (
	errNoConnection      = fmt.Errorf("users cannot sign in without an OAuthConnection: %w", errors.ErrUnsupported)
	errUnknownConnection = errors.New(`the token service does not know the OAuth connection: add one of that name under "Configuration" of the Azure Bot`)
)

// UserToken implements [bot.Authenticator]. The Bot Framework's token service keeps and renews
// users' tokens, so the bot stores none.
func (a *Adapter) UserToken(ctx context.Context, user bot.User) (string, error) {
	token, err := a.redeem(ctx, user, "")
	if err != nil {
		return "", fmt.Errorf("teams: getting a user's token: %w", err)
	}
	return token, nil
}

// SignOut implements [bot.Authenticator]. A user who was not signed in is no error.
func (a *Adapter) SignOut(ctx context.Context, user bot.User) error {
	err := a.callTokenService(ctx, http.MethodDelete, "usertoken/SignOut", a.userQuery(user), nil, &struct{}{})
	if err != nil && statusOf(err) != http.StatusNotFound {
		return fmt.Errorf("teams: signing a user out: %w", err)
	}
	return nil
}

// redeem returns the user's token. A code, from the end of a sign-in, proves that it is theirs.
func (a *Adapter) redeem(ctx context.Context, user bot.User, code string) (string, error) {
	query := a.userQuery(user)
	if code != "" {
		query.Set("code", code)
	}
	return a.askForToken(ctx, http.MethodGet, "usertoken/GetToken", query, nil)
}

// exchange trades the token that the user's client has for the bot for one of the connection.
func (a *Adapter) exchange(ctx context.Context, user bot.User, clientToken string) error {
	body, err := encode(map[string]string{"token": clientToken})
	if err == nil {
		_, err = a.askForToken(ctx, http.MethodPost, "usertoken/exchange", a.userQuery(user), body)
	}
	return err
}

func (a *Adapter) askForToken(ctx context.Context, method, path string, query url.Values, body []byte) (string, error) {
	var reply struct{ Token string }
	err := a.callTokenService(ctx, method, path, query, body, &reply)
	if statusOf(err) == http.StatusNotFound || (err == nil && reply.Token == "") {
		return "", bot.ErrSignInNeeded
	}
	return reply.Token, err
}

// signInResource is what an OAuth card is made of.
type signInResource struct {
	SignInLink                               string
	TokenExchangeResource, TokenPostResource json.RawMessage
}

func (a *Adapter) signInResource(ctx context.Context, in bot.Ref, user bot.User) (resource signInResource, err error) {
	type object = map[string]any
	state, err := encode(object{
		"connectionName": a.config.OAuthConnection,
		"msAppId":        a.config.AppID,
		"conversation": object{
			"channelId":    "msteams",
			"serviceUrl":   in.ServiceURL,
			"user":         object{"id": user.ID, "aadObjectId": user.ObjectID},
			"bot":          object{"id": "28:" + a.config.AppID},
			"conversation": object{"id": conversationID(in), "conversationType": in.Scope, "tenantId": in.Tenant},
		},
	})
	if err != nil {
		return resource, err
	}
	query := url.Values{"state": {base64.StdEncoding.EncodeToString(state)}}
	err = a.callTokenService(ctx, http.MethodGet, "botsignin/GetSignInResource", query, nil, &resource)
	if status := statusOf(err); status == http.StatusBadRequest || status == http.StatusNotFound || (err == nil && resource.SignInLink == "") {
		return resource, errUnknownConnection
	}
	return resource, err
}

func (a *Adapter) userQuery(user bot.User) url.Values {
	return url.Values{"userId": {user.ID}, "connectionName": {a.config.OAuthConnection}, "channelId": {"msteams"}}
}

func (a *Adapter) callTokenService(ctx context.Context, method, path string, query url.Values, body []byte, reply any) error {
	if a.tokenService == nil {
		return errNoConnection
	}
	address := a.tokenService.JoinPath("api", path).String() + "?" + query.Encode()
	return retry(ctx, mayPass, func() error { return a.request(ctx, a.tokenService, method, address, body, reply) })
}
