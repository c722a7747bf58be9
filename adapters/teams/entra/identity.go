package entra

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/Azure/azure-sdk-for-go/sdk/azcore/policy"
	"github.com/Azure/azure-sdk-for-go/sdk/azidentity"
	"github.com/google/uuid"

	"github.com/satchel/satchel/adapters/teams"
	"github.com/satchel/satchel/bot"
)

// exchangeScope is for a token that proves an identity to Entra itself.
const exchangeScope = "api://AzureADTokenExchange/.default"

// UseManagedIdentity has config sign in with the user-assigned managed identity of that client ID.
// If it is config.AppID, the identity is the bot. Otherwise it is a federated credential of the bot's
// registration. Tokens come from the host that Azure runs the bot on, but not before one is needed.
func UseManagedIdentity(config *teams.Config, clientID string) error {
	if uuid.Validate(clientID) != nil {
		return errors.New(`it is not a GUID: copy "Client ID" from the managed identity's overview`)
	}
	identity, err := azidentity.NewManagedIdentityCredential(&azidentity.ManagedIdentityCredentialOptions{ID: azidentity.ClientID(clientID)})
	if err != nil {
		return err
	}
	source := func(ctx context.Context, scope string) (teams.Token, error) {
		token, err := identity.GetToken(ctx, policy.TokenRequestOptions{Scopes: []string{scope}})
		if err != nil {
			return teams.Token{}, explain(err)
		}
		return teams.Token{Value: token.Token, Expires: token.ExpiresOn}, nil
	}
	if strings.EqualFold(clientID, config.AppID) {
		config.TokenSource = source
		return nil
	}
	config.Assertion = func(ctx context.Context, _ string) (string, error) {
		token, err := source(ctx, exchangeScope)
		return token.Value, err
	}
	return nil
}

// explain replaces the library's error, which is a page long and quotes the host's answer.
func explain(err error) error {
	refused, ok := errors.AsType[*azidentity.AuthenticationFailedError](err)
	if !ok || refused.RawResponse == nil {
		return fmt.Errorf("%w: no managed identity answered: they exist on Azure's own hosts only", bot.ErrTransient)
	}
	status := refused.RawResponse.StatusCode
	if status == http.StatusTooManyRequests || status >= http.StatusInternalServerError {
		return fmt.Errorf("%w: the managed identity's host answered %d", bot.ErrTransient, status)
	}
	return fmt.Errorf(`the host refused the managed identity (%d): assign it to this resource under "Identity"`, status)
}
