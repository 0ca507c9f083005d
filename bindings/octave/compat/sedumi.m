function [x, y, info] = sedumi(varargin)
%SEDUMI Call symcone under SeDuMi's name.
%   sedumi(A, b, c, K, pars), of which K and pars may be left out. So may b or c, for a
%   feasibility problem: a lone vector is c if it is as long as x, and otherwise b.
%   A square first argument is At, as in SeDuMi; symcone takes it as A.
%
%   Of pars, it honours fid (0 for silence), maxiter, eps, and the fields that symcone
%   takes. An eps or tol that modelling tools pass unasked leaves the default tolerance:
%   0, 1e-8, 1e-9 or sqrt(eps). Text, such as tol = '1e-9', insists on it.
%
%   See also SYMCONE.
  narginchk(2, 5);
  given = [varargin, cell(1, 4)];
  if nargin == 2 || isstruct(given{3})
    [A, b, K, pars] = given{1:4};
    c = 0;
    if is_cost(A, b, K), [b, c] = deal(0, b); end
  else
    [A, b, c, K, pars] = given{1:5};
  end
  if ismatrix(A) && size(A, 1) == size(A, 2), A = A'; end

  options = struct();
  if isfield(pars, 'fid'), options.verbose = pars.fid ~= 0; end
  if isfield(pars, 'maxiter'), options.max_iterations = pars.maxiter; end
  if isfield(pars, 'eps') && ~is_stock(pars.eps), options.tol = pars.eps; end
  if isfield(pars, 'tol') && is_stock(pars.tol), pars = rmfield(pars, 'tol'); end
  if isfield(pars, 'initial'), options.initial = pars.initial; end
  [x, y, info] = symcone(A, b, c, K, with_own_options(options, pars));
end

function answer = is_cost(A, vector, K)
  n = max(size(A));
  if ~isempty(K)
    [~, X] = symcone_internal.from_sedumi([], 0, 0, K);
    n = size(X, 1);
  end
  answer = numel(vector) == n;
end

function answer = is_stock(tolerance)
  answer = isnumeric(tolerance) && (isempty(tolerance) || ismember(tolerance, [0, 1e-8, 1e-9, sqrt(eps)]));
end
