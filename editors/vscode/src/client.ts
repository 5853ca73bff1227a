import * as vscode from "vscode";
import {
  ExecuteCommandRequest,
  LanguageClient,
  LSPErrorCodes,
  type MessageSignature,
  ResponseError,
} from "vscode-languageclient/node";
import { withoutLinks } from "./errors";

/** Shows a command's refusal in the server's words, where the library would report a failed request. */
export class Client extends LanguageClient {
  override handleFailedRequest<T>(
    type: MessageSignature,
    token: vscode.CancellationToken | undefined,
    error: unknown,
    defaultValue: T,
    showNotification?: boolean,
  ): T {
    const isRefusal = error instanceof ResponseError && error.code === LSPErrorCodes.RequestFailed;
    if (isRefusal && type.method === ExecuteCommandRequest.method) {
      void vscode.window.showWarningMessage(withoutLinks(error.message));
      return defaultValue;
    }
    // A request that a restart cuts off is no news to the user.
    const isShown = this.isRunning() && (showNotification ?? true);
    return super.handleFailedRequest(type, token, error, defaultValue, isShown);
  }
}
