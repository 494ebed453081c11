"""A file of each kind to start from."""

from imports.fields import Kind

SAMPLES: dict[str, str] = {
    Kind.CUSTOMERS: """\
name,email,phone,address,tax_id,locale,external_id
Budi Santoso,budi@example.com,0812-3456-7890,"Jl. Merdeka 10, Bandung",01.234.567.8-901.000,id,C-001
Café Élan,accounts@example.org,0361-555-0123,"Jl. Raya Ubud 8, Gianyar",,en,C-002
""",
    Kind.INVOICES: """\
reference,customer_name,customer_email,currency,description,quantity,unit_amount,tax,due_date
INV-001,Budi Santoso,budi@example.com,IDR,Desain logo,1,1500000,165000,2027-08-17
INV-001,Budi Santoso,budi@example.com,IDR,Kartu nama,2,250000,55000,2027-08-17
INV-002,Café Élan,accounts@example.org,USD,Website care,3,1249.90,,2027-09-01
""",
}
