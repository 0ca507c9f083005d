function options = sdpsettings(varargin)
%SDPSETTINGS YALMIP's settings, and symcone's options as 'symcone.NAME'. See SYMCONE_YALMIP.
  original = symcone_internal.yalmip_originals();
  table = symcone_options();
  own = cell2struct(cell(numel(table), 1), {table.name}');  % [] stands for the default
  first_name = 1 + (nargin > 0 && isstruct(varargin{1}));
  names = first_name:2:nargin - 1;
  names = names(strncmpi(varargin(names), 'symcone.', 8));
  options = original.sdpsettings(varargin{setdiff(1:nargin, [names, names + 1])});
  if ~isfield(options, 'symcone'), options.symcone = own; end
  for k = names
    name = lower(varargin{k}(9:end));
    symcone_internal.require(isfield(own, name), 'unknown option %s; symcone_options lists them', name);
    options.symcone.(name) = varargin{k + 1};
  end
end
