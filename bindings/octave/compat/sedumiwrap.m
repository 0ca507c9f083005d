function [x, y, info] = sedumiwrap(A, b, c, K, ~, OPTION)
%SEDUMIWRAP Solve a problem in SeDuMi's form with SDPA-M's parameters and INFO.
%   [x, y, info] = sedumiwrap(A, b, c, K, pars, OPTION) ignores pars. Of each matrix
%   in A and c, the upper triangle counts. As in SDPA-M, a square first argument is
%   At, unless there are free variables.
%
%   See also PARAM, SYMCONE.
  narginchk(4, 6);
  if nargin < 6, OPTION = []; end
  options = sdpa_options(OPTION);
  [~, X] = symcone_internal.from_sedumi(A, b, c, K);
  n = size(X, 1);
  has_free = isfield(K, 'f') && any(K.f);
  if size(A, 2) ~= n || (size(A, 1) == n && ~has_free), A = A'; end
  mirror = from_upper_triangles(K, n);
  c = mirror * symcone_internal.vector(c, n, 'c');
  [x, y, own] = symcone(A * mirror', b, c, K, options);

  info = sdpa_info(own, options);
  info.cpusec = own.cpusec;
  info.primalObj = own.primal_objective;
  info.dualObj = own.dual_objective;
  info.primalError = max(own.dimacs(3:4));
  info.dualError = max(own.dimacs(1:2));
  info.digits = -log10(abs(own.dimacs(5)));
  info.dualityGap = own.primal_objective - own.dual_objective;
  info.solveTime = own.seconds;
end

% The map that replaces each lower triangle by the upper one.
function mirror = from_upper_triangles(K, n)
  symcone_internal.require(~isfield(K, 'scomplex') || isempty(K.scomplex), ...
                           'sedumiwrap takes real matrices only; call symcone');
  orders = [];
  if isfield(K, 's'), orders = K.s(:)'; end
  source = 1:n;
  offset = n - sum(orders .^ 2);
  for order = orders
    places = offset + reshape(1:order^2, order, order);
    source(places) = max(places, places');
    offset = offset + order^2;
  end
  mirror = sparse(1:n, source, 1, n, n);
end
