import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { AnnalogError, invalid, messageOf, type Problem, tooLarge, toProblem } from '#domain';
import type { Logger } from '../logger.js';

const BUG = { status: 500, code: 'internal', detail: "This is a bug in Annalog. The server's log has the details." };

/** Sends every failure as `application/problem+json`. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly logger: Logger) {}

  catch(error: unknown, host: ArgumentsHost): void {
    this.send(error, host.switchToHttp().getRequest(), host.switchToHttp().getResponse());
  }

  send(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
    const refusal = asRefusal(error, request);
    const problem = refusal ? toProblem(refusal) : BUG;
    if (problem.status >= 500) {
      this.logger.failure('A request failed', error, { requestId: request.id, route: request.routeOptions.url });
    }
    sendProblem(reply, problem);
  }
}

export function sendProblem(reply: FastifyReply, problem: Omit<Problem, 'code'>): void {
  if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
  if (problem.status === 429) reply.header('retry-after', '1');
  const body = JSON.stringify({ title: STATUS_CODES[problem.status], ...problem });
  void reply.status(problem.status).type('application/problem+json').send(body);
}

/** Nest and Fastify refuse some requests before our code sees them. */
function asRefusal(error: unknown, { method }: FastifyRequest): AnnalogError | undefined {
  if (error instanceof AnnalogError) return error;
  const status = error instanceof HttpException ? error.getStatus() : (error as { statusCode?: number }).statusCode;
  if (status === 404) return new AnnalogError('not_found', `There is no such ${method} route. See /openapi.json.`);
  if (status === 414) return tooLarge('A part of the URL is too long.');
  if (error instanceof URIError) return invalid('The URL is not validly percent-encoded.');
  return status !== undefined && status >= 400 && status < 500 ? invalid(messageOf(error)) : undefined;
}
