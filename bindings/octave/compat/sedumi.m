function [x, y, info] = sedumi(A, b, c, K, pars)
%SEDUMI Call symcone under SeDuMi's name.
%   Of pars, it honours fid (0 for silence), maxiter, eps, and the fields that symcone
%   takes. An eps of 0, or the stock 1e-8 or 1e-9, leaves the default tolerance.
%   A square first argument is At, as in SeDuMi; symcone takes it as A.
%
%   See also SYMCONE.
  narginchk(2, 5);
  if nargin < 3, c = 0; end
  if nargin < 4, K = []; end
  if nargin < 5, pars = []; end
  if isstruct(c), [c, K, pars] = deal(0, c, K); end  % sedumi(A, b, K, pars)
  if ismatrix(A) && size(A, 1) == size(A, 2), A = A'; end

  options = struct();
  if isfield(pars, 'fid'), options.verbose = pars.fid ~= 0; end
  if isfield(pars, 'maxiter'), options.max_iterations = pars.maxiter; end
  if isfield(pars, 'eps') && ~ismember(pars.eps, [0, 1e-8, 1e-9]), options.tol = pars.eps; end
  if isfield(pars, 'initial'), options.initial = pars.initial; end
  [x, y, info] = symcone(A, b, c, K, with_own_options(options, pars));
end
