function [x, y, info] = symcone(A, b, c, K, options)
%SYMCONE Solve a conic program in SeDuMi's form.
%   [x, y, info] = symcone(A, b, c, K, options) minimises c'*x subject to A*x = b
%   and x in K, and maximises b'*y subject to c - A'*y in the dual cone.
%
%   K has the fields f, l, q, r, s, z, xcomplex, scomplex and ycomplex, as in SeDuMi;
%   without K, x >= 0. A may be transposed, and a plain 0 stands for a zero b or c.
%   After those cones come K.ep exponential cones, K.ed duals of them, and a power cone
%   for each exponent in K.p, or its dual for a negative one. Each has three entries.
%
%   options is a structure with any fields that symcone_options lists, and
%     verbose   false for silence
%     initial   a structure with x, y or both, to start from
%
%   info.status is 'optimal', 'primal_infeasible' (y proves it, with b'*y = 1),
%   'dual_infeasible' (x proves it, with c'*x = -1), 'near_optimal', 'stalled',
%   'iteration_limit' or 'time_limit'. SeDuMi's pinf, dinf and numerr are there too.
%   info.objective_error estimates how far the objective may be from the optimum.
%
%   See also SYMCONE_OPTIONS, SYMCONE_YALMIP.
  narginchk(2, 5);
  if nargin < 3, c = 0; end
  if nargin < 4, K = []; end
  if nargin < 5 || isempty(options), options = struct(); end
  symcone_internal.require(isstruct(options), 'options must be a structure');
  started = cputime;
  [problem, X, Y] = symcone_internal.from_sedumi(A, b, c, K);

  initial = [];
  if isfield(options, 'initial')
    initial = starting_point(options.initial, problem, X, Y);
    options = rmfield(options, 'initial');
  end
  [point, info] = symcone_internal.solve(problem, initial, options);

  info.pinf = double(strcmp(info.status, 'primal_infeasible'));
  info.dinf = double(strcmp(info.status, 'dual_infeasible'));
  if info.pinf, point.y = point.y / (-problem.b' * point.y); end
  if info.dinf, point.x = point.x / (-problem.c' * point.x); end
  x = full(X * point.x);
  y = full(Y * point.y);

  if info.pinf || info.dinf || strcmp(info.status, 'optimal')
    info.numerr = 0;
  else
    info.numerr = 2 - strcmp(info.status, 'near_optimal');
  end
  info.feasratio = 1 - 2 * (info.pinf || info.dinf);
  info.r0 = 0;
  if ~info.pinf && ~info.dinf, info.r0 = max(abs(info.dimacs)); end
  info.err = info.dimacs([3, 4, 1, 2, 5, 6])';  % SeDuMi's order
  info.timing = [0, info.seconds, 0];
  info.iter = info.iterations;
  info.wallsec = info.seconds;
  info.cpusec = cputime - started;
end

function point = starting_point(given, problem, X, Y)
  symcone_internal.require(isstruct(given) && all(ismember(fieldnames(given), {'x', 'y'})), ...
                           'options.initial must be a structure with x, y or both');
  point = struct('x', [], 's', [], 'y', [], 'z', []);
  if isfield(given, 'x')
    x = symcone_internal.vector(given.x, size(X, 1), 'options.initial.x');
    point.x = per_entry(X, real(X' * x));
  end
  if isfield(given, 'y')
    point.y = full(real(Y' * symcone_internal.vector(given.y, size(Y, 1), 'options.initial.y')));
    point.z = per_entry(X, problem.c - problem.A' * point.y);
  end
end

% A coordinate off a diagonal stands for two entries.
function v = per_entry(X, sums)
  v = full(sums) ./ full(sum(abs(X), 1))';
end
